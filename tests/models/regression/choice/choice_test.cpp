// What `auto` and the defaults must get right on awkward data.
#include <bit>
#include <limits>

#include "models/regression/cases.hpp"

BOOST_AUTO_TEST_SUITE(choice)

using namespace foursplit;
using namespace foursplit::test::fitter;
using boost::test_tools::per_element;
using boost::test_tools::tolerance;

/// A fit, and its mean deviance on the second half of the rows, which it has not seen.
std::pair<Fit, double> fit_half(const Case& data, const RegressionOptions& options) {
  std::vector<std::size_t> rows(data.rows() / 2);
  std::iota(rows.begin(), rows.end(), 0);
  Fit fit = data.with_rows(rows).fit(options);
  std::iota(rows.begin(), rows.end(), rows.size());
  const double deviance = 2 * loss_of(data.with_rows(rows), options, fit) / static_cast<double>(rows.size());
  return {std::move(fit), deviance};
}

BOOST_AUTO_TEST_CASE(the_unit_of_the_weights_changes_no_choice) {
  for (const Loss loss : {Loss::squared, Loss::logistic, Loss::poisson}) {
    Case data = planted(1, 120, 40, 12, loss, 0.5, 2);
    for (std::size_t i = 0; i < data.rows(); ++i) data.weights.push_back(static_cast<double>(1 + i % 3));
    Case light = data;
    for (double& weight : light.weights) weight *= 1e-5;
    for (const RegressionOptions& options : std::vector<RegressionOptions>{
             {.loss = loss}, {.k = 4, .loss = loss}, {.loss = loss, .criterion = Criterion::ebic}})
      check_same_model(light.fit(options).model, data.fit(options).model, 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(the_unit_of_a_count_changes_only_the_intercept) {
  Case data = planted(2, 200, 30, 6, Loss::poisson);
  // Rare counts, whose deviance is far below 1.
  for (double& count : data.targets) count = std::floor(count / 4);
  Case rates = data;
  for (double& count : rates.targets) count *= 1e-4;
  for (const Criterion criterion : {Criterion::cv, Criterion::ebic}) {
    Linear model = rates.fit({.loss = Loss::poisson, .criterion = criterion}).model;
    model.intercepts[0] -= std::log(1e-4);
    check_same_model(model, data.fit({.loss = Loss::poisson, .criterion = criterion}).model, 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(separated_classes_are_shrunk_unless_the_ridge_is_typed) {
  constexpr int draws = 8;
  Column deviances(3, 0.0);
  for (std::uint64_t seed = 0; seed < draws; ++seed) {
    const Case data = planted(seed, 120, 300, 3, Loss::logistic, 0.5, 16);
    deviances[0] += fit_half(data, {.loss = Loss::logistic}).second / draws;
    deviances[1] += fit_half(data, {.k = 5, .loss = Loss::logistic}).second / draws;
    deviances[2] += fit_half(data, {.k = 5, .ridge = 1e-3, .loss = Loss::logistic}).second / draws;
  }
  const double null = 2 * std::log(2.0);
  BOOST_TEST(deviances[0] < null);
  BOOST_TEST(deviances[1] < null);
  BOOST_TEST(deviances[2] > 2 * null);

  Case apart = planted(4, 60, 2, 0, Loss::logistic);
  for (std::size_t i = 0; i < apart.rows(); ++i) apart.columns[0][i] += 20 * apart.targets[i];
  const Fit fit = apart.fit({.loss = Loss::logistic});
  BOOST_TEST(fit.ridge + 10 * fit.l1 >= 0.1);
}

BOOST_AUTO_TEST_CASE(a_few_features_in_much_noise_beat_the_lasso) {
  double chosen = 0;
  double lasso = 0;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Case data = planted(seed, 800, 2000, 10, Loss::logistic, 0, 6);
    chosen += fit_half(data, {.loss = Loss::logistic}).second;
    double least = std::numeric_limits<double>::infinity();
    for (const double l1 : {10.0, 14.0, 20.0})
      least = std::min(least, fit_half(data, {.k = 400, .l1 = l1, .loss = Loss::logistic}).second);
    lasso += least;
  }
  BOOST_TEST(chosen < lasso);
}

BOOST_AUTO_TEST_CASE(a_lasso_on_many_copies_of_its_columns_converges) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Case data = planted(seed, 60, 8, 4);
    for (std::size_t j = 0; j < 800; ++j) {
      Column copy = data.columns[j % 8];
      for (double& value : copy) value = value * static_cast<double>(3 + j) + 0.1;
      data.columns.push_back(copy);
    }
    BOOST_TEST(to_string(data.fit({.k = 5, .l1 = 3}).status) == "converged");
  }
}

BOOST_AUTO_TEST_CASE(features_that_all_matter_are_kept_beyond_the_largest_subset) {
  const Case data = planted(5, 4000, 560, 560, Loss::squared, 0, 100);
  const auto [fit, error] = fit_half(data, {});
  BOOST_TEST(fit.k > 540);
  // What least squares on all of them would lose is 1 + p / (n − p).
  BOOST_TEST(error == 1 + 560.0 / 1440, tolerance(0.1));
}

BOOST_AUTO_TEST_CASE(a_limit_below_the_best_net_is_used_up_and_reported) {
  const Fit fit = planted(5, 1000, 300, 300, Loss::squared, 0, 4).fit({.max_k = 120});
  BOOST_TEST(fit.k > 100);
  BOOST_TEST(fit.k <= 120);
  BOOST_TEST_REQUIRE(fit.warnings.size() == 1U);
  BOOST_TEST(test::contains(fit.warnings[0], "`max_k`"));
}

BOOST_AUTO_TEST_CASE(hundreds_of_clear_features_get_their_size) {
  const Fit fit = generated({.features = 1500, .k = 300, .snr = 100}, 3000).fit({});
  BOOST_TEST(static_cast<double>(fit.k) == 300, tolerance(0.05));
}

BOOST_AUTO_TEST_CASE(the_errors_are_those_of_the_held_out_predictions) {
  Case data = planted(6, 90, 30, 10, Loss::squared, 0.5, 1);
  data.fold_count = 3;
  for (Index i = 0; i < 90; ++i) data.folds.push_back(i % 3);
  Column sums(3, 0.0);
  for (std::size_t i = 0; i < 90; ++i) sums[i % 3] += data.targets[i];
  const Fit fit = data.fit({});
  double error = 0;
  double null = 0;
  for (std::size_t i = 0; i < 90; ++i) {
    error += std::pow(data.targets[i] - fit.held_out.at(i), 2) / 90;
    null += std::pow(data.targets[i] - (sums[(i + 1) % 3] + sums[(i + 2) % 3]) / 60, 2) / 90;
  }
  BOOST_TEST(fit.cv_error->mean == error, tolerance(1e-10));
  BOOST_TEST(fit.null_error->mean == null, tolerance(1e-10));
}

BOOST_AUTO_TEST_CASE(one_wild_cell_or_target_does_not_rule_the_errors) {
  const Case clean = generated({.features = 15, .k = 3}, 300);
  const Fit expected = clean.fit({});
  Case data = clean;
  const Index strong = expected.model.columns.front();
  data.columns[strong][7] = 1e6;
  const Fit wild_cell = data.fit({});
  BOOST_TEST(wild_cell.wild == std::vector<Index>{strong}, per_element());
  BOOST_TEST(wild_cell.cv_error->mean < 0.6 * expected.null_error->mean);

  data = clean;
  data.targets[7] = 60;
  const Fit wild_target = data.fit({});
  BOOST_TEST(wild_target.cv_error->mean < 2.5 * expected.cv_error->mean);
  BOOST_TEST_REQUIRE(wild_target.warnings.size() == 1U);
  BOOST_TEST(test::contains(wild_target.warnings[0], "one target"));
  BOOST_TEST(data.fit({.loss = Loss::huber}).warnings.empty());
}

BOOST_AUTO_TEST_CASE(a_rare_level_that_a_fold_lacks_is_not_scaled_up) {
  // An indicator whose holes were filled with its mean, and whose few ones all lie in one fold.
  Case data = planted(8, 100, 1, 1);
  data.fold_count = 5;
  Column& indicator = data.columns.emplace_back(100, 0.0);
  for (Index i = 0; i < 100; ++i) {
    data.folds.push_back(i % 5);
    indicator[i] = i < 15 && i % 5 == 0 ? 1 : i > 90 ? 0.003 : 0;
  }
  BOOST_TEST(data.fit({.k = 2}).cv_error->mean == data.fit({.k = 1}).cv_error->mean, tolerance(0.1));
}

BOOST_AUTO_TEST_CASE(only_truly_dependent_columns_are_dropped_and_they_are_named) {
  Case data = planted(9, 40, 4, 0);
  for (std::size_t i = 0; i < 40; ++i) {
    const double year = 1980 + static_cast<double>(i);
    for (int power = 1; power <= 3; ++power) data.columns[power - 1][i] = std::pow(year, power);
    data.targets[i] = std::pow((year - 2000) / 10, 3) + data.targets[i] / 100;
  }
  const Fit cubic = data.fit({.k = 4});
  BOOST_TEST(cubic.model.columns.size() == 4U);
  BOOST_TEST(*cubic.rss < 40 * 2e-4);
  BOOST_TEST(cubic.dropped.empty());

  data = planted(9, 40, 4, 4);
  for (std::size_t i = 0; i < 40; ++i) data.columns[3][i] = 2 * data.columns[1][i];
  BOOST_TEST(data.fit({.k = 4}).dropped == std::vector<Index>{3}, per_element());
}

BOOST_AUTO_TEST_CASE(a_trimmed_net_is_the_best_subset_under_its_penalty) {
  for (const Loss loss : {Loss::squared, Loss::logistic}) {
    for (std::uint64_t seed = 0; seed < 5; ++seed) {
      const Case data = planted(seed, 80, 9, 9, loss, 0.7);
      const RegressionOptions options{.k = 6, .ridge = 0.5, .l1 = 0.5, .loss = loss};
      const Fit fit = data.fit(options);
      BOOST_TEST(judge(data, options, fit).violation < 1e-7);
      for (unsigned mask = 0; mask < 512; ++mask) {
        if (std::popcount(mask) != 6) continue;
        Case part = data;
        for (std::size_t j = 0; j < 9; ++j) {
          if ((mask >> j & 1U) == 0) std::ranges::fill(part.columns[j], 0.0);
        }
        BOOST_TEST(fit.objective <= part.fit(options).objective * (1 + 1e-9));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(fits_without_a_hessian_meet_the_optimality_conditions) {
  Case groups = planted(10, 600, 1200, 0);
  for (Index j = 0; j < 1200; ++j) groups.groups.push_back(j / 100);
  for (std::size_t i = 0; i < 600; ++i)
    groups.targets[i] += 2 * (groups.columns[350][i] + groups.columns[920][i]);
  const RegressionOptions bounded{.k = 2, .ridge = 1, .bounds = {-0.05, 3}};
  const Fit fit = groups.fit(bounded);
  BOOST_TEST(judge(groups, bounded, fit).violation < 1e-5);
  for (const Index column : fit.model.columns) BOOST_TEST(column / 100 % 6 == 3U);

  const Case classes = planted(11, 1200, 20, 6, Loss::logistic, 0, 4, 60);
  const RegressionOptions many{.k = 6, .ridge = 1, .loss = Loss::logistic};
  const Fit classifier = classes.fit(many);
  const Verdict verdict = judge(classes, many, classifier);
  BOOST_TEST(verdict.violation < 1e-5);
  BOOST_TEST(classifier.objective == verdict.objective, tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(fits_without_a_hessian_start_with_the_solver) {
  // Ten targets, or as many classes, or wide groups, all on the second half of the columns.
  Case data = planted(12, 400, 900, 0);
  Column targets;
  for (std::size_t target = 0; target < 10; ++target) {
    for (std::size_t i = 0; i < 400; ++i)
      targets.push_back(5 * data.columns[450 + target][i] + data.targets[(i + target) % 400]);
  }
  Column classes(400);
  for (std::size_t i = 0; i < 400; ++i) classes[i] = static_cast<double>(i % 60);
  std::vector<Index> groups(900);
  for (Index j = 0; j < 900; ++j) groups[j] = j / 150;
  const detail::Matrix features = data.matrix();
  const detail::MatrixView view = detail::view_of(features);
  const auto steps = [](const detail::regression::FitInput& input, RegressionOptions options) {
    int count = 0;
    options.run = {.threads = 1, .callback = [&](const Iteration&) { return ++count > 0; }};
    detail::Monitor monitor(options.run);
    BOOST_TEST(to_string(detail::regression::fit(input, options, {}, monitor).status) == "converged");
    return count;
  };
  const auto first = std::span(targets).first(400);
  BOOST_TEST(steps({.features = view, .targets = targets, .target_columns = 10}, {.k = 90}) > 0);
  BOOST_TEST(steps({.features = view, .targets = classes, .classes = 60}, {.k = 6, .loss = Loss::logistic}) >
             0);
  BOOST_TEST(steps({.features = view, .targets = first, .groups = groups}, {.k = 1}) > 0);
  BOOST_TEST(steps({.features = view, .targets = first, .groups = groups}, {.k = 6, .l1 = 100}) > 0);
}

BOOST_AUTO_TEST_CASE(a_few_steps_fall_short_but_do_not_diverge) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Fit fit =
        planted(seed, 60, 1000, 10, Loss::squared, 0.95).fit({.k = 10, .run = {.max_iterations = 3}});
    BOOST_TEST(to_string(fit.status) == "max_iterations");
  }
}

BOOST_AUTO_TEST_SUITE_END()
