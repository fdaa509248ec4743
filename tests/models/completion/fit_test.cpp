#include <sstream>

#include "fixtures.hpp"
#include "formats/grid.hpp"

BOOST_AUTO_TEST_SUITE(fitting)

using namespace foursplit;
using namespace foursplit::test;

arma::mat filled(const arma::mat& grid, const CompletionOptions& options = {}) {
  MatrixCompletion model(options);
  BOOST_TEST((model.fit(grid).status == Status::converged));
  return model.predict(grid);
}

arma::mat filled_with_column_means(arma::mat grid) {
  grid.each_col(
      [](arma::vec& column) { column.replace(hole, arma::mean(column(arma::find_finite(column)))); });
  return grid;
}

std::string bytes_of(const MatrixCompletion& model) {
  std::ostringstream stream;
  model.save(stream);
  return stream.str();
}

arma::mat noisy(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  detail::Random random(seed, 2);
  return planted(rows, columns, 4, seed) + 0.3 * uniform_matrix(rows, columns, random);
}

BOOST_AUTO_TEST_CASE(a_clean_matrix_is_recovered_from_a_tenth) {
  const arma::mat truth = planted(1000, 1000, 10, 1);
  BOOST_TEST(frobenius(filled(with_holes(truth, 0.1, 1)) - truth) < 1e-3 * frobenius(truth));
}

BOOST_AUTO_TEST_CASE(a_tiny_fixed_lambda_recovers_a_clean_matrix_too) {
  const arma::mat truth = planted(200, 150, 4, 1);
  for (const bool offsets : {true, false}) {
    const arma::mat result = filled(with_holes(truth, 0.3, 1), {.lambda = 1e-4, .offsets = offsets});
    BOOST_TEST(frobenius(result - truth) < 1e-4 * frobenius(truth));
  }
}

BOOST_AUTO_TEST_CASE(the_search_finds_a_planted_rank_under_noise) {
  const arma::mat truth = planted(500, 400, 4, 1);
  detail::Random random(1, 2);
  const arma::mat grid = with_holes(truth + 0.7 * (uniform_matrix(500, 400, random) - 0.5), 0.25, 1);
  MatrixCompletion found({.bounds = {}});
  MatrixCompletion convex({.bounds = {}, .max_rank = 400, .average = 0});
  BOOST_TEST(found.fit(grid).warnings.empty());
  convex.fit(grid);
  BOOST_TEST(found.rank() == 4);
  BOOST_TEST(found.options().max_rank.value() == 4);
  BOOST_TEST(found.gap() > 0);
  BOOST_TEST(found.gap() <= 5e-3);
  BOOST_TEST(convex.rank() > 8);
  BOOST_TEST(convex.gap() <= 5e-3);
  BOOST_TEST(frobenius(entries_of(found) - truth) < 0.9 * frobenius(entries_of(convex) - truth));
  MatrixCompletion next({.bounds = {}});
  next.fit(Ratings(ratings_of(grid)), found);
  BOOST_TEST(next.rank() == 4);
}

BOOST_AUTO_TEST_CASE(digits_are_filled_far_better_than_by_column_means) {
  const detail::Grid file = detail::read_grid(source_file("datasets/samples/digits.csv"));
  const arma::mat truth = arma::mat(file.values.data(), file.columns, file.rows).head_rows(64).t();
  const arma::mat grid = with_holes(truth, 0.7, 1);
  const arma::mat result = filled(grid);
  const arma::uvec given = arma::find_finite(grid);
  BOOST_TEST(result.min() >= 0);
  BOOST_TEST(arma::all(result(given) == truth(given)));
  BOOST_TEST(frobenius(result - truth) <= 0.68 * frobenius(filled_with_column_means(grid) - truth));
}

BOOST_AUTO_TEST_CASE(the_fit_follows_the_scale_and_origin_of_the_values) {
  const arma::mat grid = with_holes(noisy(80, 60, 2), 0.4, 2);
  const arma::mat plain = filled(grid, {.bounds = {}});
  for (const auto& [scale, origin] : {std::pair(1e-30, 0.0), {1e30, 0.0}, {10.0, 50.0}, {1.0, 1e9}}) {
    const arma::mat moved = (filled(scale * grid + origin, {.bounds = {}}) - origin) / scale;
    BOOST_TEST(frobenius(moved - plain) < 2e-3 * frobenius(plain));
  }
}

BOOST_AUTO_TEST_CASE(columns_of_different_units_are_each_filled_well) {
  arma::mat truth = planted(300, 12, 2, 3);
  for (std::size_t j = 0; j < truth.n_cols; ++j) truth.col(j) *= std::pow(10.0, static_cast<double>(j) - 5);
  const arma::mat grid = with_holes(truth, 0.75, 3);
  const arma::mat errors = filled(grid) - truth;
  const arma::mat baseline = filled_with_column_means(grid) - truth;
  for (std::size_t j = 0; j < truth.n_cols; ++j)
    BOOST_TEST(frobenius(errors.col(j)) < 0.2 * frobenius(baseline.col(j)));
}

BOOST_AUTO_TEST_CASE(small_odd_grids_all_fit) {
  detail::Random random(4);
  for (std::uint64_t round = 0; round < 150; ++round) {
    const std::size_t rows = 1 + random.below(6);
    arma::mat grid =
        with_holes(arma::floor(planted(rows, 1 + random.below(6), 1, round) * (round % 7)), 0.7, round);
    grid[0] = static_cast<double>(round % 3);
    CompletionOptions options{.offsets = round % 4 != 0, .implicit = round % 5 == 0};
    if (round % 6 == 1) options.lambda = std::pow(10.0, random.uniform(-3, 3));
    if (round % 8 == 1) options.offset_ridge = 0;
    BOOST_TEST_CONTEXT("round " << round) {
      const arma::mat result = filled(grid, options);
      BOOST_TEST(result.is_finite());
      BOOST_TEST(result.min() >= 0);
    }
  }
}

BOOST_AUTO_TEST_CASE(threads_do_not_change_the_model) {
  const Ratings ratings(ratings_of(with_holes(noisy(1500, 120, 5), 0.15, 5)));
  for (const bool implicit : {false, true}) {
    MatrixCompletion one({.max_rank = 20, .implicit = implicit, .run = {.threads = 1}});
    MatrixCompletion three({.max_rank = 20, .implicit = implicit, .run = {.threads = 3}});
    one.fit(ratings);
    three.fit(ratings);
    BOOST_TEST((bytes_of(one) == bytes_of(three)));
  }
}

BOOST_AUTO_TEST_CASE(a_saved_model_answers_as_before) {
  const arma::mat grid = with_holes(noisy(40, 30, 6), 0.5, 6);
  MatrixCompletion model({.bounds = {0, 4}});
  model.fit(grid);
  std::istringstream stream(bytes_of(model));
  const MatrixCompletion loaded = MatrixCompletion::load(stream);
  const arma::mat fresh = with_holes(noisy(40, 30, 6), 0.3, 7);
  BOOST_TEST(arma::approx_equal(loaded.predict(fresh), model.predict(fresh), "absdiff", 0));
  BOOST_TEST(loaded.recommend("3")[0].score == model.recommend("3")[0].score);
  BOOST_TEST((bytes_of(loaded) == bytes_of(model)));
}

BOOST_AUTO_TEST_CASE(all_forms_of_input_give_one_model) {
  const arma::mat grid = with_holes(noisy(30, 25, 7), 0.5, 7);
  const CompletionOptions options{.lambda = 0.5, .offset_ridge = 1, .run = {.tolerance = 1e-8}};
  MatrixCompletion dense(options), sparse(options), listed(options);
  dense.fit(grid);
  sparse.fit(arma::sp_mat(arma::mat(grid).replace(hole, 0)));
  listed.fit(Ratings(ratings_of(grid)));
  const arma::mat entries = entries_of(dense);
  for (const Rating& pair : ratings_of(entries)) {
    BOOST_TEST(std::abs(sparse.predict(pair.row, pair.column) - pair.value) < 1e-3);
    BOOST_TEST(std::abs(listed.predict(pair.row, pair.column) - pair.value) < 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_warm_start_keeps_the_settings_and_needs_fewer_steps) {
  for (const bool implicit : {false, true}) {
    const std::vector<Rating> log =
        ratings_of(implicit ? choices(200, 90, 8) : with_holes(noisy(200, 90, 8), 0.3, 8));
    // Today the first row and one column have gone, and the last row has come.
    std::vector<Rating> yesterday = log;
    std::vector<Rating> today = log;
    std::erase_if(yesterday, [](const Rating& rating) { return rating.row == "200"; });
    std::erase_if(today, [](const Rating& rating) { return rating.row == "1" || rating.column == "5"; });
    MatrixCompletion earlier({.max_rank = 90, .implicit = implicit, .average = 0});
    earlier.fit(Ratings(yesterday));
    MatrixCompletion warm({.implicit = implicit});
    const FitReport resumed = warm.fit(Ratings(today), earlier);
    const FitReport cold = MatrixCompletion(earlier.options()).fit(Ratings(today));
    BOOST_TEST((warm.options().lambda == earlier.options().lambda));
    BOOST_TEST(std::abs(resumed.objective / cold.objective - 1) < 5e-3);
    BOOST_TEST(resumed.iterations <= std::min<std::int64_t>(cold.iterations - 1, 1));
    BOOST_TEST(warm.row_ids().back() == "200");
    BOOST_TEST(
        contains(error_of([&] { MatrixCompletion({.implicit = !implicit}).fit(Ratings(today), earlier); }),
                 "`implicit`"));
  }
}

BOOST_AUTO_TEST_CASE(a_fit_that_is_stopped_leaves_a_usable_model) {
  const arma::mat grid = with_holes(noisy(100, 80, 9), 0.3, 9);
  MatrixCompletion refused({.run = {.callback = [](const Iteration& step) { return step.iteration < 3; }}});
  BOOST_TEST((refused.fit(grid).status == Status::interrupted));
  BOOST_TEST(refused.predict(grid).is_finite());
  MatrixCompletion late({.implicit = true, .run = {.time_limit = 1e-9}});
  BOOST_TEST((late.fit(grid).status == Status::time_limit));
  BOOST_TEST(late.recommend("1").size() == 10);
}

BOOST_AUTO_TEST_CASE(mistakes_are_named) {
  const auto error = [](const CompletionOptions& options, const std::vector<Rating>& ratings) {
    return error_of([&] { MatrixCompletion(options).fit(Ratings(ratings)); });
  };
  BOOST_TEST(
      contains(error({}, {{"a", "x", 1}, {"a", "y", -1}}), "entry 2: the value -1 is below the bound 0"));
  BOOST_TEST(contains(error({.implicit = true}, {{"a", "x", -2}}), "count -2 is negative"));
  BOOST_TEST(contains(error({}, {{"a", "x", hole}}), "nan"));
  BOOST_TEST(contains(error({}, {{"a", "x", 1e200}}), "beyond"));
  BOOST_TEST(contains(error({}, {}), "no entry"));
  BOOST_TEST(contains(error({.duplicates = Duplicates::error}, {{"a", "x", 1}, {"a", "x", 2}}), "'a', 'x'"));
  BOOST_TEST(contains(error({.lambda = -1}, {}), "`lambda`"));
  BOOST_TEST(contains(error({.unobserved_weight = 1}, {}), "`implicit`"));
  BOOST_TEST(contains(error_of([] { MatrixCompletion().predict("a", "x"); }), "not been fitted"));
  MatrixCompletion model;
  model.fit(planted(4, 3, 1, 0));
  BOOST_TEST(contains(error_of([&] { model.predict(planted(4, 5, 1, 0)); }), "has 5 columns"));
}

BOOST_AUTO_TEST_SUITE_END()
