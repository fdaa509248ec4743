#include <atomic>

#include "samples.hpp"

BOOST_AUTO_TEST_SUITE(averaging)

using namespace foursplit;
using namespace foursplit::test;

struct Fits {
  Survey survey{1};
  Ratings train{survey.train};
  MatrixCompletion averaged = fitted(train);
  MatrixCompletion convex = fitted(train, {.average = 0});
};

const Fits& fits() {
  static const Fits made;
  return made;
}

BOOST_AUTO_TEST_CASE(the_average_predicts_better_and_the_convex_fit_is_still_described) {
  const auto& [survey, train, averaged, convex] = fits();
  BOOST_TEST(averaged.options().average.value() > 0);
  BOOST_TEST(survey.error_of(averaged) < 0.98 * survey.error_of(convex));
  BOOST_TEST(averaged.gap() == convex.gap());
  BOOST_TEST(averaged.options().lambda.value() == convex.options().lambda.value());
  BOOST_TEST(averaged.summary().at("convex_rank").integer() == convex.rank());
  const double entry = entries_of(averaged)(3, 5);
  BOOST_TEST(std::abs(averaged.predict(averaged.row_ids()[3], averaged.column_ids()[5]) - entry) < 1e-5);
}

BOOST_AUTO_TEST_CASE(a_given_lambda_is_not_averaged_unless_that_is_asked_for) {
  const auto& [survey, train, averaged, convex] = fits();
  CompletionOptions options{.lambda = convex.options().lambda};
  BOOST_TEST(fitted(train, options).options().average.value() == 0);
  options.auto_average = true;
  BOOST_TEST(survey.error_of(fitted(train, options)) < 0.98 * survey.error_of(convex));
  options.average = 40;
  BOOST_TEST(survey.error_of(fitted(train, options)) < 0.98 * survey.error_of(convex));
  BOOST_TEST(contains(error_of([] { MatrixCompletion({.implicit = true, .average = 5}); }), "`average`"));
}

BOOST_AUTO_TEST_CASE(exact_data_keeps_the_convex_fit) {
  for (const std::size_t columns : {12, 100}) {
    const arma::mat truth = planted(150, columns, 2, 1);
    const arma::mat grid = with_holes(truth, 0.8, 1);
    const MatrixCompletion model = fitted(grid);
    BOOST_TEST(model.options().average.value() == 0);
    BOOST_TEST(frobenius(model.predict(grid) - truth) < 2e-3 * frobenius(truth));
  }
}

BOOST_AUTO_TEST_CASE(intervals_hold_their_share_and_are_wider_for_noisy_rows) {
  const auto& [survey, train, averaged, convex] = fits();
  const Ratings test(survey.test);
  for (const MatrixCompletion* model : {&averaged, &convex}) {
    for (const double level : {0.5, 0.9}) {
      const arma::mat ends = model->predict_intervals(test, level);
      double covered = 0;
      for (std::size_t e = 0; e < ends.n_rows; ++e)
        covered += ends(e, 1) <= survey.test[e].value && survey.test[e].value <= ends(e, 2) ? 1 : 0;
      BOOST_TEST(std::abs(covered / ends.n_rows - level) < 0.04);
      BOOST_TEST(model->score(test, {.interval = level}).coverage.value() == covered / ends.n_rows);
      BOOST_TEST(frobenius(ends.col(0) - model->predict(test)) == 0);
    }
  }
  const arma::mat ends = averaged.predict_intervals(test, 0.9);
  std::array<double, 2> widths = {};
  for (std::size_t e = 0; e < ends.n_rows; ++e)
    widths.at(std::stoul(survey.test[e].row) % 2) += ends(e, 2) - ends(e, 1);
  BOOST_TEST(widths[0] > 1.3 * widths[1]);
  BOOST_TEST(contains(error_of([&] { fits().averaged.predict_intervals(test, 1); }), "`interval`"));
  BOOST_TEST(
      contains(error_of([&] { fitted(test, {.lambda = 5}).predict_intervals(test, 0.9); }), "held-out"));
}

BOOST_AUTO_TEST_CASE(a_folded_row_is_predicted_nearly_as_well_as_a_trained_one) {
  const auto& [survey, train, averaged, convex] = fits();
  const auto is_new = [](const Rating& rating) { return std::stoul(rating.row) <= 60; };
  std::vector<Rating> others = survey.train;
  std::erase_if(others, is_new);
  const MatrixCompletion model = fitted(Ratings(others));
  double folded = 0;
  double trained = 0;
  for (const Rating& wanted : survey.test) {
    if (!is_new(wanted)) continue;
    std::vector<std::pair<std::string, double>> own;
    for (const Rating& rating : survey.train) {
      if (rating.row == wanted.row) own.emplace_back(rating.column, rating.value);
    }
    folded += std::pow(model.fold_in(own).predict(wanted.column) - wanted.value, 2);
    trained += std::pow(averaged.predict(wanted.row, wanted.column) - wanted.value, 2);
  }
  BOOST_TEST(std::sqrt(folded / trained) < 1.05);
}

BOOST_AUTO_TEST_CASE(threads_and_saving_change_nothing) {
  const Survey survey(2, 2500, 60);
  const Ratings train(survey.train);
  const MatrixCompletion one = fitted(train, {.run = {.threads = 1}, .average = 12});
  BOOST_TEST((bytes_of(one) == bytes_of(fitted(train, {.run = {.threads = 3}, .average = 12}))));
  const MatrixCompletion loaded = reloaded(one);
  BOOST_TEST((bytes_of(loaded) == bytes_of(one)));
  BOOST_TEST(loaded.fold_in({{"3", 22}}).predict("5") == one.fold_in({{"3", 22}}).predict("5"));
  BOOST_TEST(frobenius(loaded.predict_intervals(train, 0.8) - one.predict_intervals(train, 0.8)) == 0);
}

BOOST_AUTO_TEST_CASE(a_stop_keeps_the_average_so_far) {
  const auto& [survey, train, averaged, convex] = fits();
  std::atomic<bool> stop = false;
  int sweeps = 0;
  CompletionOptions options{.average = 1000};
  options.run.stop = &stop;
  options.run.progress = [&](std::string_view stage, double) {
    stop = stop || (stage == "averaging" && ++sweeps == 35);
  };
  MatrixCompletion model(options);
  const FitReport report = model.fit(train);
  BOOST_TEST((report.status == Status::interrupted));
  BOOST_TEST(contains(report.notes.at(0), "of 1000 sweeps"));
  BOOST_TEST(survey.error_of(model) < 0.99 * survey.error_of(convex));
}

BOOST_AUTO_TEST_CASE(a_warm_start_keeps_the_averaging_or_its_absence) {
  const auto& [survey, train, averaged, convex] = fits();
  for (const MatrixCompletion* earlier : {&averaged, &convex}) {
    MatrixCompletion next;
    next.fit(train, reloaded(*earlier));
    BOOST_TEST(next.options().average.value() == earlier->options().average.value());
    BOOST_TEST(survey.error_of(next) < 1.005 * survey.error_of(*earlier));
    BOOST_TEST(std::abs(next.score(Ratings(survey.test), {.interval = 0.9}).coverage.value() - 0.9) < 0.04);
  }
}

BOOST_AUTO_TEST_CASE(a_warm_start_remembers_that_the_rank_was_chosen) {
  detail::Random random(1);
  const Ratings ratings(
      ratings_of(with_holes(planted(300, 200, 4, 1) + 0.05 * normal_matrix(300, 200, random), 0.2, 1)));
  const MatrixCompletion earlier = fitted(ratings, {.bounds = {}});
  BOOST_REQUIRE(earlier.options().max_rank.value() == 4);
  MatrixCompletion next({.bounds = {}});
  BOOST_TEST(next.fit(ratings, reloaded(earlier)).warnings.empty());
  BOOST_TEST(next.gap() <= 5e-3);
}

/// Each row lies near one of two lines that cross, so the third column follows the second with either sign.
arma::mat crossed_table(std::size_t rows, std::uint64_t seed) {
  detail::Random random(seed);
  arma::mat table = normal_matrix(rows, 4, random);
  const arma::vec sides = arma::sign(table.col(0));
  table.col(0) = 3 * sides + 0.3 * table.col(0);
  table.col(2) = sides % table.col(1) + 0.1 * table.col(2);
  table.col(3) = 100 * (table.col(1) + 0.1 * table.col(3));
  return table;
}

BOOST_AUTO_TEST_CASE(a_table_is_filled_better_than_any_linear_rule_could) {
  const arma::mat grid = with_holes(crossed_table(600, 1), 0.85, 1);
  const MatrixCompletion model = reloaded(fitted(grid, {.bounds = {}}));
  const arma::mat truth = crossed_table(300, 2);
  arma::mat fresh = truth;
  fresh.col(2).fill(hole);
  // That column is uncorrelated with the others, so the best linear rule errs by 1.
  BOOST_TEST(frobenius(model.predict(fresh) - truth) / std::sqrt(300.0) < 0.35);
  BOOST_TEST(frobenius(model.predict(arma::mat(arma::flipud(grid))) - arma::flipud(model.predict(grid))) <
             1e-3 * frobenius(model.predict(grid)));
  BOOST_TEST(model.similar("2").at(0).column == "4");
  BOOST_TEST(fitted(grid, {.bounds = {}, .max_rank = 2, .average = 10}).rank() <= 2);
}

BOOST_AUTO_TEST_CASE(odd_little_grids_are_averaged_without_harm) {
  detail::Random random(4);
  for (std::uint64_t round = 0; round < 60; ++round) {
    const std::size_t rows = 1 + random.below(12);
    arma::mat grid = with_holes(arma::floor(planted(rows, 1 + random.below(8), 1, round) * (round % 7)),
                                round % 2 == 0 ? 0.7 : 0.2, round);
    grid[0] = static_cast<double>(round % 3);
    BOOST_TEST_CONTEXT("round " << round) {
      const MatrixCompletion model = reloaded(fitted(grid, {.offsets = round % 5 != 0, .average = 3}));
      BOOST_TEST(model.predict(grid).is_finite());
      BOOST_TEST(model.predict(arma::mat(grid * 1e100)).is_finite());
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
