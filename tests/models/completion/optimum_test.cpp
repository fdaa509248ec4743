#include "fixtures.hpp"

BOOST_AUTO_TEST_SUITE(optimum)

using namespace foursplit;
using namespace foursplit::test;

/// The objective and the conditions for its minimum, worked out on the whole matrix.
struct Audit {
  Audit(const MatrixCompletion& model, const arma::mat& grid) {
    const CompletionOptions& options = model.options();
    const arma::mat entries = entries_of(model);
    const arma::mat low_rank = model.row_factors() * model.column_factors().t();
    arma::mat known(arma::size(grid), arma::fill::zeros);
    gradient.zeros(arma::size(grid));
    for (std::size_t at = 0; at < grid.n_elem; ++at) {
      if (options.implicit) {
        add(at, *options.unobserved_weight, entries[at]);
      } else {
        add(at, options.bounds_weight,
            entries[at] - std::clamp(entries[at], options.bounds.lower, options.bounds.upper));
      }
      if (std::isnan(grid[at])) continue;
      known[at] = 1;
      add(at, options.implicit ? std::log2(1 + grid[at]) : 1,
          entries[at] - (options.implicit ? 1 : grid[at]));
    }
    const auto weights = [&](const arma::vec& counts, double implicit_exponent) -> arma::vec {
      const double exponent = !options.weighting ? 0 : options.implicit ? implicit_exponent : 0.5;
      return arma::pow(arma::clamp(counts, 1, 1e9) / arma::mean(counts), exponent);
    };
    const arma::mat roots =
        arma::sqrt(weights(arma::sum(known, 1), 0.75) * weights(arma::sum(known, 0).t(), 0.25).t());
    const double penalty = *options.lambda * arma::accu(arma::svd(low_rank % roots));
    const double ridge = options.offset_ridge.value_or(0);
    objective += penalty + ridge / 2 *
                               (std::pow(frobenius(model.row_offsets()), 2) +
                                std::pow(frobenius(model.column_offsets()), 2));
    norm_over_lambda = arma::svd(gradient / roots).max() / *options.lambda;
    alignment = -arma::accu(gradient % low_rank) / penalty;
    if (ridge == 0) return;
    offset_slope = frobenius(arma::sum(gradient, 1) + ridge * model.row_offsets()) +
                   frobenius(arma::sum(gradient, 0).t() + ridge * model.column_offsets());
  }

  void add(std::size_t at, double weight, double error) {
    objective += weight / 2 * error * error;
    gradient[at] += weight * error;
  }

  arma::mat gradient;
  double objective = 0;
  double norm_over_lambda = 0;
  double alignment = 0;
  double offset_slope = 0;
};

/// Two fifths of it are true zeros, so that the lower bound matters.
arma::mat half_dark(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  return with_holes(arma::clamp(8 * planted(rows, columns, 3, seed) - 4.5, 0, 6), 0.5, seed);
}

CompletionOptions settings(std::uint64_t variant) {
  CompletionOptions options{.lambda = 1.5, .column_scaling = false, .run = {.tolerance = 1e-9}};
  options.offsets = variant % 2 == 0;
  options.weighting = variant % 4 < 2;
  if (options.offsets) options.offset_ridge = 2;
  if (variant % 3 == 0) options.bounds = {0, 6};
  options.bounds_weight = variant % 3 == 1 ? 10 : 1;
  return options;
}

void check_optimal(const CompletionOptions& options, const arma::mat& grid) {
  MatrixCompletion model(options);
  const FitReport report = model.fit(grid);
  const Audit audit(model, grid);
  BOOST_TEST((report.status == Status::converged));
  BOOST_TEST(model.gap() <= 1e-7);
  BOOST_TEST(std::abs(audit.objective / report.objective - 1) < 1e-6);
  BOOST_TEST(std::abs(audit.norm_over_lambda - 1) < 1e-4);
  BOOST_TEST(std::abs(audit.alignment - 1) < 1e-4);
  BOOST_TEST(audit.offset_slope < 5e-3);
}

BOOST_AUTO_TEST_CASE(ratings_meet_the_conditions_for_a_minimum) {
  for (std::uint64_t variant = 0; variant < 12; ++variant) {
    BOOST_TEST_CONTEXT("variant " << variant) {
      check_optimal(settings(variant), half_dark(20 + 3 * variant, 45 - 2 * variant, variant));
    }
  }
}

BOOST_AUTO_TEST_CASE(choices_meet_the_conditions_for_a_minimum) {
  for (const bool weighting : {true, false}) {
    const arma::mat counts = choices(50, 40, 1) % arma::ceil(9 * planted(50, 40, 1, 2));
    check_optimal({.lambda = 1.5,
                   .weighting = weighting,
                   .implicit = true,
                   .unobserved_weight = 0.3,
                   .run = {.tolerance = 1e-9}},
                  counts);
  }
}

BOOST_AUTO_TEST_CASE(the_gap_bounds_the_distance_to_the_least_objective) {
  for (std::uint64_t variant = 0; variant < 6; ++variant) {
    const arma::mat grid = half_dark(70, 60, variant);
    CompletionOptions options = settings(variant);
    const double least = MatrixCompletion(options).fit(grid).objective;
    options.run.max_iterations = 1 + variant % 2;
    MatrixCompletion early(options);
    const FitReport report = early.fit(grid);
    BOOST_TEST((report.status == Status::max_iterations));
    BOOST_TEST(report.objective > least);
    BOOST_TEST(report.objective * (1 - early.gap()) <= least);
    BOOST_TEST(std::abs(Audit(early, grid).objective / report.objective - 1) < 1e-5);
  }
}

BOOST_AUTO_TEST_CASE(proven_dense_steps_reach_the_same_optimum_and_their_merit_falls) {
  const arma::mat grid = with_holes(arma::clamp(30 * planted(16, 12, 1, 5) - 5, 0, 30), 0.6, 5);
  for (const std::uint64_t variant : {7, 8}) {
    CompletionOptions options = settings(variant);
    MatrixCompletion factored(options);
    const double least = factored.fit(grid).objective;
    BOOST_TEST(entries_of(factored).min() < -1e-3);  // So the penalty is at work.

    std::vector<double> merits;
    options.run = {.steps = Steps::proven, .tau = 1.5, .callback = [&](const Iteration& step) {
                     merits.push_back(step.merit);
                     return true;
                   }};
    MatrixCompletion dense(options);
    const FitReport report = dense.fit(grid);
    BOOST_TEST((report.status == Status::converged));
    BOOST_TEST(report.iterations == static_cast<std::int64_t>(merits.size()));
    BOOST_TEST(std::ranges::is_sorted(merits, [](double a, double b) { return a > b * (1 + 1e-12); }));
    BOOST_TEST(std::abs(report.objective / least - 1) < 1e-6);
    BOOST_TEST(frobenius(entries_of(dense) - entries_of(factored)) < 1e-2);
  }
}

BOOST_AUTO_TEST_CASE(another_tau_runs_dense_for_choices_too) {
  const arma::mat grid = choices(20, 15, 3);
  CompletionOptions options{
      .lambda = 1, .implicit = true, .unobserved_weight = 0.5, .run = {.tolerance = 1e-8}};
  const double least = MatrixCompletion(options).fit(grid).objective;
  options.run.tau = 0.8;
  BOOST_TEST(std::abs(MatrixCompletion(options).fit(grid).objective / least - 1) < 1e-6);
}

BOOST_AUTO_TEST_CASE(dense_steps_refuse_a_large_matrix) {
  arma::sp_mat observed(3000, 3000);
  observed(5, 5) = 1;
  BOOST_TEST(contains(error_of([&] { MatrixCompletion({.run = {.steps = Steps::proven}}).fit(observed); }),
                      "3000 × 3000"));
}

BOOST_AUTO_TEST_CASE(a_limit_on_the_rank_holds_and_is_reported) {
  MatrixCompletion model({.lambda = 0.1, .max_rank = 2});
  const FitReport report = model.fit(half_dark(60, 50, 1));
  BOOST_TEST((report.status == Status::converged));
  BOOST_TEST(model.rank() == 2);
  BOOST_TEST(contains(report.warnings.at(0), "`max_rank`"));
}

BOOST_AUTO_TEST_CASE(a_huge_matrix_is_guarded_on_a_sample_of_rows) {
  detail::Random random(1);
  std::vector<Rating> ratings;
  for (std::size_t i = 0; i < 20'000; ++i) {
    for (int turn = 0; turn < 2; ++turn) {
      const std::size_t j = (i + 7 * turn) % 15'000;
      ratings.push_back({id(i), id(j), i % 50 == 0 || j % 50 == 1 ? 0 : 5 + random.uniform()});
    }
  }
  MatrixCompletion model({.lambda = 1000, .offset_ridge = 0.1, .bounds_weight = 1e-4});
  BOOST_TEST(contains(model.fit(Ratings(ratings)).warnings.at(0), "sample"));
  BOOST_TEST(model.predict("1", "52") >= 0);
}

BOOST_AUTO_TEST_SUITE_END()
