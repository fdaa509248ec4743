#include "completion/fit/setup.hpp"
#include "samples.hpp"

BOOST_AUTO_TEST_SUITE(inputs)

using namespace foursplit;
using namespace foursplit::test;

Ratings weighted(const arma::mat& grid, const arma::mat& weights) {
  RatingArrays arrays;
  for (std::size_t i = 0; i < grid.n_rows; ++i) arrays.row_ids.push_back(id(i));
  for (std::size_t j = 0; j < grid.n_cols; ++j) arrays.column_ids.push_back(id(j));
  for (const arma::uword at : arma::uvec(arma::find_finite(grid))) {
    arrays.rows.push_back(static_cast<std::int64_t>(at % grid.n_rows));
    arrays.columns.push_back(static_cast<std::int64_t>(at / grid.n_rows));
    arrays.values.push_back(grid[at]);
    arrays.weights.push_back(weights[at]);
  }
  return make_ratings(arrays);
}

BOOST_AUTO_TEST_CASE(a_weighted_fit_meets_the_conditions_for_its_minimum) {
  detail::Random random(1);
  const arma::mat grid = with_holes(planted(30, 25, 3, 1) + 0.2 * normal_matrix(30, 25, random), 0.6, 1);
  const arma::mat weights = arma::floor(8 * uniform_matrix(30, 25, random));
  MatrixCompletion model(
      {.lambda = 3, .offset_ridge = 2, .bounds = {}, .weighting = false, .run = {.tolerance = 1e-9}});
  const FitReport report = model.fit(weighted(grid, weights));
  const arma::mat errors = arma::mat(entries_of(model) - grid).replace(hole, 0);
  const arma::mat low_rank = model.row_factors() * model.column_factors().t();
  const double offsets =
      std::pow(frobenius(model.row_offsets()), 2) + std::pow(frobenius(model.column_offsets()), 2);
  BOOST_TEST(arma::svd(weights % errors).max() == 3.0, boost::test_tools::tolerance(1e-4));
  BOOST_TEST(frobenius(arma::sum(weights % errors, 1) + 2 * model.row_offsets()) < 1e-3);
  BOOST_TEST(arma::accu(weights % errors % errors) / 2 + offsets + 3 * arma::accu(arma::svd(low_rank)) ==
                 report.objective,
             boost::test_tools::tolerance(1e-5));
}

BOOST_AUTO_TEST_CASE(weights_quieten_noisy_entries_whatever_their_unit) {
  detail::Random random(2);
  const arma::mat truth = planted(120, 80, 3, 2);
  const arma::mat noise = 0.05 + arma::round(uniform_matrix(120, 80, random));
  const arma::mat grid = with_holes(truth + noise % normal_matrix(120, 80, random), 0.5, 2);
  for (const std::int64_t sweeps : {0, 30}) {
    const auto error = [&](const arma::mat& weights) {
      return frobenius(entries_of(fitted(weighted(grid, weights), {.bounds = {}, .average = sweeps})) -
                       truth);
    };
    const double with_weights = error(1 / arma::square(noise));
    BOOST_TEST(with_weights < 0.4 * error(arma::ones(120, 80)));
    BOOST_TEST(error(1024 / arma::square(noise)) == with_weights, boost::test_tools::tolerance(1e-6));
  }
  BOOST_TEST(contains(error_of([&] { fitted(weighted(grid, 0 * noise), {.bounds = {}}); }), "weight"));
}

BOOST_AUTO_TEST_CASE(a_mistyped_value_is_named_and_changes_little) {
  Survey survey(3);
  const double clean = survey.error_of(fitted(Ratings(survey.train)));
  survey.train[100].value *= 10;
  MatrixCompletion model;
  BOOST_TEST(contains(model.fit(Ratings(survey.train)).warnings.at(0), "entry 101: the value"));
  BOOST_TEST(survey.error_of(model) < 1.01 * clean);
  BOOST_TEST(model.summary().at("observed").count() == survey.train.size());
  BOOST_TEST(
      MatrixCompletion({.bounds = {0, 1000}, .average = 0}).fit(Ratings(survey.train)).warnings.empty());
}

BOOST_AUTO_TEST_CASE(a_wild_value_that_is_kept_does_not_end_the_search) {
  Survey survey(3);
  const double offsets = survey.error_of(fitted(Ratings(survey.train), {.lambda = 1e6}));
  survey.train[100].value = 90;
  BOOST_TEST(survey.error_of(fitted(Ratings(survey.train), {.bounds = {0, 90}, .average = 0})) <
             0.97 * offsets);
}

BOOST_AUTO_TEST_CASE(a_large_row_and_a_rare_value_are_no_typing_errors) {
  arma::mat grid = planted(100, 6, 2, 1);
  grid.row(7) *= 100;
  grid.col(5).zeros();
  grid(20, 5) = 1;
  grid(30, 5) = 50;
  const auto suspects_typing = [](const std::string& warning) { return contains(warning, "typing"); };
  BOOST_TEST(std::ranges::count_if(MatrixCompletion().fit(grid).warnings, suspects_typing) == 0);
}

BOOST_AUTO_TEST_CASE(rows_of_unlike_size_are_filled_from_their_own_cells) {
  detail::Random random(5);
  const arma::mat truth = arma::logspace(0, 6, 40) * arma::linspace(1, 3, 8).t();
  const arma::mat grid = with_holes(truth % (1 + 0.01 * normal_matrix(40, 8, random)), 0.85, 5);
  const MatrixCompletion model = reloaded(fitted(grid));
  BOOST_TEST(model.options().row_scaling.value());
  BOOST_TEST(arma::abs(model.predict(grid) / truth - 1).max() < 0.05);
  BOOST_TEST(arma::abs(model.predict(arma::mat(grid / 1000)) * 1000 / truth - 1).max() < 0.05);
  BOOST_TEST(!fitted(with_holes(planted(60, 8, 2, 5), 0.8, 5)).options().row_scaling.value());
  BOOST_TEST(
      contains(error_of([&] { fitted(Ratings(ratings_of(grid)), {.row_scaling = true}); }), "for a grid"));
}

BOOST_AUTO_TEST_CASE(sizes_learnt_from_whole_rows_serve_a_row_with_holes) {
  detail::Random random(7);
  const arma::mat trends = 0.15 * normal_matrix(200, 1, random) * arma::linspace(-1, 1, 6).t();
  const arma::mat truth = arma::diagmat(arma::logspace(0, 6, 200)) * (1 + trends);
  arma::mat grid = truth;
  grid.tail_cols(2).fill(hole);
  BOOST_TEST(arma::abs(fitted(truth).predict(grid) / truth - 1).max() < 0.01);
}

BOOST_AUTO_TEST_CASE(the_limit_on_the_rank_counts_the_ids_and_has_no_step) {
  const auto limit = [](std::size_t rows, std::size_t per_row) {
    detail::completion::Observations data{.columns = 1000};
    for (std::size_t i = 0; i < rows; ++i) data.rows.starts.push_back((i + 1) * per_row);
    data.values.assign(rows * per_row, 1);
    return detail::completion::make_setup(data, {}, false).options.max_rank.value();
  };
  BOOST_TEST(limit(1000, 100) == 252);
  BOOST_TEST(limit(200'000, 2) == 12);
  BOOST_TEST(limit(20'000, 100) == limit(20'001, 100));
  BOOST_TEST(limit(100'000, 20) == (6'000'000 + 500'000) / 101'000);
}

BOOST_AUTO_TEST_CASE(an_id_with_features_and_no_entries_is_predicted_from_them) {
  detail::Random random(6);
  const arma::mat traits = normal_matrix(120, 3, random);
  const arma::mat truth = normal_matrix(150, 3, random) * traits.t();
  std::vector<std::string> ids(traits.n_rows);
  for (std::size_t j = 0; j < traits.n_rows; ++j) ids[j] = "item" + id(j);
  Table table{{text_column("item", ids)}};
  for (std::size_t k = 0; k < 3; ++k)
    table.columns.push_back({"trait" + id(k), arma::conv_to<std::vector<double>>::from(traits.col(k))});
  const SideFeatures features(table);
  for (const bool of_rows : {false, true}) {
    std::vector<Rating> train;
    std::vector<Rating> test;
    for (Rating rating : ratings_of(with_holes(truth + 0.5 * normal_matrix(150, 120, random), 0.3, 6))) {
      std::vector<Rating>& part = std::stoul(rating.column) > 100 ? test : train;
      rating.column = "item" + rating.column;
      if (of_rows) std::swap(rating.row, rating.column);
      part.push_back(rating);
    }
    for (const std::int64_t sweeps : {0, 30}) {
      CompletionOptions options{.bounds = {}, .average = sweeps};
      (of_rows ? options.row_features : options.column_features) = features;
      const MatrixCompletion model = reloaded(fitted(Ratings(train), options));
      const CompletionScores scores = model.evaluate(Ratings(test));
      BOOST_TEST(scores.unseen == 0);
      BOOST_TEST(scores.rmse < 0.62);  // The noise is 0.5, and the mean alone errs by 1.8.
      MatrixCompletion next({.bounds = {}});
      next.fit(Ratings(train), model);
      BOOST_TEST(next.evaluate(Ratings(test)).rmse < 0.62);
    }
  }
  BOOST_TEST(contains(error_of([&] { fitted(planted(5, 5, 1, 1), {.row_features = features}); }),
                      "none of its ids"));
}

BOOST_AUTO_TEST_SUITE_END()
