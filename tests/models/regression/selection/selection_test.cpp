#include <atomic>
#include <numeric>

#include "foursplit/error.hpp"
#include "models/regression/cases.hpp"
#include "regression/selection/folds.hpp"

BOOST_AUTO_TEST_SUITE(selection)

using namespace foursplit;
using namespace foursplit::test::fitter;
using boost::test_tools::tolerance;

BOOST_AUTO_TEST_CASE(a_clear_signal_gets_its_size) {
  for (const std::int64_t k : {3, 70}) {
    const detail::RegressionRecipe recipe{.features = 400, .k = k, .snr = 50};
    const Case data = generated(recipe, 600);
    BOOST_TEST(data.fit({}).k == k);
    BOOST_TEST(data.fit({.criterion = Criterion::ebic}).k == k);
  }
}

BOOST_AUTO_TEST_CASE(a_limit_that_binds_is_reported) {
  const Fit fit = generated({.features = 60, .k = 20, .snr = 50}, 300).fit({.max_k = 16});
  BOOST_TEST(fit.k == 16);
  BOOST_TEST_REQUIRE(fit.warnings.size() == 1U);
  BOOST_TEST(test::contains(fit.warnings[0], "`max_k`"));
}

BOOST_AUTO_TEST_CASE(noise_is_not_taken_for_signal) {
  int small = 0;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    small += planted(seed, 100, 5000, 0, Loss::squared, 0).fit({}).model.columns.size() <= 3 ? 1 : 0;
  }
  BOOST_TEST(small >= 8);
  const Fit fit = planted(0, 100, 5000, 0, Loss::squared, 0).fit({.k = 10, .folds = 5});
  BOOST_TEST(*fit.rss / 100 < 0.4);
  BOOST_TEST(fit.cv_error->mean > 1);
}

BOOST_AUTO_TEST_CASE(what_auto_chose_repeats_the_fit) {
  for (const Loss loss : {Loss::squared, Loss::logistic, Loss::huber, Loss::poisson}) {
    const Case data = planted(1, 120, 80, 6, loss, 0.5, 2);
    const Fit chosen = data.fit({.loss = loss});
    const RegressionOptions by_hand{.k = chosen.k,
                                    .ridge = chosen.ridge,
                                    .l1 = chosen.l1,
                                    .loss = loss,
                                    .huber_delta = chosen.huber_delta};
    check_same_model(data.fit(by_hand).model, chosen.model, 0);
    check_same_model(data.fit({.loss = loss, .path = true}).model, chosen.model, 0);
  }
}

BOOST_AUTO_TEST_CASE(shrinkage_is_chosen_at_a_fixed_k_only_if_asked) {
  const Case data = planted(2, 80, 300, 10, Loss::squared, 0.5, 0.5);
  BOOST_TEST(data.fit({.k = 20}).l1 == 0);
  const Fit tuned = data.fit({.k = 20, .tune_l1 = true});
  BOOST_TEST(tuned.l1 > 0);
  BOOST_TEST(tuned.ridge == 0);
  BOOST_TEST(data.fit({.k = 20, .tune_ridge = true}).ridge > 0);
}

BOOST_AUTO_TEST_CASE(folds_equal_fits_on_the_other_rows) {
  for (const Loss loss : {Loss::squared, Loss::logistic}) {
    Case data = planted(3, 90, 15, 4, loss);
    data.fold_count = 3;
    for (Index i = 0; i < 90; ++i) data.folds.push_back(i < 20 ? 0 : 1 + i % 2);
    const RegressionOptions options{.k = 3, .ridge = 4, .loss = loss};
    double deviance = 0;
    for (Index fold = 0; fold < 3; ++fold) {
      std::array<std::vector<std::size_t>, 2> sides;
      for (std::size_t i = 0; i < 90; ++i) sides[data.folds[i] == fold ? 1 : 0].push_back(i);
      Case training = data.with_rows(sides[0]);
      training.fold_count = 0;
      deviance += 2 * loss_of(data.with_rows(sides[1]), options, training.fit(options)) / 90;
    }
    BOOST_TEST(data.fit(options).cv_error->mean == deviance, tolerance(1e-8));
  }
}

BOOST_AUTO_TEST_CASE(folds_share_out_each_class) {
  Case data = planted(4, 103, 2, 1, Loss::logistic);
  data.classes = 3;
  data.targets[5] = data.targets[50] = 2;
  const detail::Matrix features = data.matrix();
  const detail::regression::FitInput task{
      .features = detail::view_of(features), .targets = data.targets, .classes = 3};
  const RegressionOptions options;
  const detail::Reducer alone;
  const detail::regression::Data rows(task, options, alone);
  const std::vector<Index> folds = detail::regression::FoldAssigner(rows).assign(5, 0);
  std::vector<std::vector<int>> counts(4, std::vector<int>(5, 0));
  for (std::size_t i = 0; i < data.rows(); ++i) {
    ++counts[static_cast<std::size_t>(data.targets[i])][folds[i]];
    ++counts[3][folds[i]];
  }
  for (const auto& sizes : counts) BOOST_TEST(std::ranges::max(sizes) - std::ranges::min(sizes) <= 1);
}

BOOST_AUTO_TEST_CASE(the_path_has_every_size_and_never_rises) {
  for (const Loss loss : {Loss::squared, Loss::logistic}) {
    const Case data = planted(5, 150, 40, 6, loss, 0.8);
    const Fit fit = data.fit({.loss = loss, .max_k = 14, .path = true});
    BOOST_TEST_REQUIRE(fit.path.size() == 14U);
    for (std::size_t i = 0; i < 14; ++i) {
      const auto& point = fit.path[i];
      BOOST_TEST(point.k == static_cast<std::int64_t>(i + 1));
      BOOST_TEST(point.model.columns.size() <= i + 1);
      BOOST_TEST(point.loss == loss_of(data, {.loss = loss}, {.model = point.model}), tolerance(1e-9));
      BOOST_TEST(point.cv_error.has_value());
      if (i > 0) BOOST_TEST(point.loss <= fit.path[i - 1].loss);
    }
    BOOST_TEST(fit.path[fit.k - 1].cv_error->mean == fit.cv_error->mean);
  }
}

BOOST_AUTO_TEST_CASE(stability_tells_signal_from_luck) {
  const detail::RegressionRecipe recipe{.features = 200, .k = 3};
  const Column truth = detail::planted_coefficients(recipe);
  const Column shares = generated(recipe, 200).fit({.k = 5, .stability = 20}).stability;
  BOOST_TEST(std::accumulate(shares.begin(), shares.end(), 0.0) == 5, tolerance(1e-9));
  for (std::size_t j = 0; j < 200; ++j) BOOST_TEST((truth[j] != 0 ? shares[j] == 1 : shares[j] < 0.7));
}

BOOST_AUTO_TEST_CASE(huber_shrugs_off_wild_targets) {
  Case data = generated({.features = 50, .k = 4, .snr = 100}, 300);
  const Linear clean = data.fit({.k = 4}).model;
  for (std::size_t i = 0; i < 300; i += 15) data.targets[i] = 1e8;
  const Fit fit = data.fit({.k = 4, .loss = Loss::huber});
  check_same_model(fit.model, clean, 0.05);
  BOOST_TEST(*fit.huber_delta == 1.345 * 0.2, tolerance(0.3));
  check_same_model(data.fit({.loss = Loss::huber}).model, clean, 0.05);
}

BOOST_AUTO_TEST_CASE(degenerate_data_still_fits) {
  for (const Loss loss : {Loss::squared, Loss::logistic, Loss::huber, Loss::poisson}) {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
      Random random(seed);
      Case data = planted(seed, 1 + random.below(9), 1 + random.below(12), 0, loss, 0.5, 1, 2 + seed % 2);
      for (Column& column : data.columns) {
        for (double& value : column) value = std::round(value * (seed % 3) / 2);
      }
      if (seed % 4 == 0) std::ranges::fill(data.targets, 1);
      data.sparse = seed % 5 < 2;
      RegressionOptions options{
          .intercept = seed % 7 != 0, .loss = loss, .path = seed % 2 == 0, .stability = 2};
      if (seed % 3 != 1) options.k = 1 + random.below(15);
      if (seed % 5 == 0) options.ridge = 0;
      const Fit fit = data.fit(options);
      BOOST_TEST_CONTEXT("loss " << static_cast<int>(loss) << ", seed " << seed) {
        BOOST_TEST(to_string(fit.status) == "converged");
        BOOST_TEST(fit.k >= 1);
        for (std::size_t i = 0; i < data.rows(); ++i)
          BOOST_TEST(std::abs(data.predict(fit.model, i)[0]) < 1e3);
        if (seed % 4 == 0 && options.intercept) BOOST_TEST(fit.model.columns.empty());
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_stop_leaves_a_valid_model) {
  const Case data = planted(6, 200, 300, 5, Loss::logistic);
  const std::atomic<bool> stop = true;
  const Fit stopped =
      data.fit({.loss = Loss::logistic, .path = true, .stability = 50, .run = {.stop = &stop}});
  BOOST_TEST(to_string(stopped.status) == "interrupted");
  BOOST_TEST(stopped.model.columns.size() == 1U);
  const Fit late = data.fit({.k = 5, .loss = Loss::logistic, .run = {.time_limit = 1e-9}});
  BOOST_TEST(to_string(late.status) == "time_limit");
  BOOST_TEST(late.model.columns.size() == 5U);
  const Fit cut = data.fit({.k = 5, .loss = Loss::logistic, .run = {.max_iterations = 2}});
  BOOST_TEST(to_string(cut.status) == "max_iterations");
}

BOOST_AUTO_TEST_CASE(proven_steps_find_the_same_subset) {
  const Case data = planted(7, 200, 50, 5);
  std::vector<double> steps;
  const auto record = [&](const Iteration& step) {
    steps.push_back(step.step);
    return true;
  };
  check_same_model(data.fit({.k = 5, .run = {.steps = Steps::proven, .callback = record}}).model,
                   data.fit({.k = 5}).model, 1e-9);
  BOOST_TEST_REQUIRE(!steps.empty());
  BOOST_TEST(std::ranges::max(steps) < 1);
}

BOOST_AUTO_TEST_CASE(what_cannot_combine_is_refused) {
  Case data = planted(8, 30, 3, 1, Loss::logistic, 0.5, 4, 3);
  BOOST_CHECK_THROW(data.fit({.lambda = 1, .loss = Loss::logistic}), OptionError);
  BOOST_CHECK_THROW(data.fit({.k = 1, .lambda = 1, .loss = Loss::logistic, .path = true}), OptionError);
  data.offsets.assign(30, 1);
  BOOST_CHECK_THROW(data.fit({.loss = Loss::logistic}), OptionError);
  data.classes = 0;
  BOOST_CHECK_THROW(data.fit({.loss = Loss::poisson, .run = {.steps = Steps::proven}}), OptionError);
  data.columns[1][0] = 1e200;
  BOOST_TEST(test::contains(test::error_of([&] { data.fit({.k = 1}); }), "feature 2"));
}

BOOST_AUTO_TEST_CASE(a_group_too_wide_for_a_matrix_is_fitted_without_one) {
  Case data = planted(9, 6, 20'001, 1);
  data.groups.assign(20'001, 0);
  BOOST_TEST(*data.fit({.k = 1}).rss < 1e-9);
  BOOST_TEST(test::contains(test::error_of([&] { data.fit({.k = 1, .lambda = 1}); }), "20001 coefficients"));
}

BOOST_AUTO_TEST_SUITE_END()
