// Choosing k on data large enough for the short cuts: shortlists and coordinate descent.
#include <numeric>

#include "models/regression/cases.hpp"
#include "regression/search/coordinate_descent.hpp"

BOOST_AUTO_TEST_SUITE(large_selection)

using namespace foursplit;
using namespace foursplit::test::fitter;
using boost::test_tools::tolerance;
using detail::Vector;
using detail::regression::CoordinateDescent;
using detail::regression::Penalty;
using detail::regression::Quadratic;

namespace {

/// ½‖Ax − b‖² around 0, with an intercept and blocks of one variable.
Quadratic random_quadratic(Random& random, std::size_t size, double lower) {
  const std::size_t rows = 4 * size;
  Vector matrix(size * rows);
  for (double& value : matrix) value = random.normal();
  const auto column = [&](std::size_t j) { return std::span(matrix).subspan(j * rows, rows); };
  Vector targets(rows);
  for (double& value : targets) value = random.normal();
  Quadratic model{.groups = detail::regression::Groups(size - 1),
                  .starts = std::vector<std::size_t>(size + 1),
                  .intercepts = 1,
                  .centre = Vector(size, 0.0),
                  .lower = Vector(size, lower),
                  .upper = Vector(size, 0.1),
                  .loss = detail::dot(targets, targets) / 2};
  std::iota(model.groups.begin(), model.groups.end(), 0);
  std::iota(model.starts.begin(), model.starts.end(), 0);
  for (std::size_t i = 0; i < size; ++i) {
    model.slope.push_back(detail::dot(column(i), targets));
    for (std::size_t j = 0; j < size; ++j) model.hessian.push_back(detail::dot(column(i), column(j)));
  }
  return model;
}

}  // namespace

BOOST_AUTO_TEST_CASE(sweeps_meet_the_optimality_conditions) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Quadratic model = random_quadratic(random, 40, seed % 2 == 0 ? 0 : -1);
    const Penalty penalty{.ridge = seed % 3 == 0 ? 20.0 : 0, .l1 = seed % 4 == 0 ? 0 : 6.0};
    const std::size_t k = seed % 5 == 0 ? 39 : 7;
    CoordinateDescent descent(model, penalty, model.centre, false, 1e-12);
    descent.grow(k);
    BOOST_TEST(descent.has_converged());
    const Vector& x = descent.x();
    const std::size_t chosen = descent.solution().groups.size();
    BOOST_TEST(chosen <= k);
    double objective = model.loss + penalty.of(x, 1, 1);
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double image = detail::dot(model.row(j), x);
      objective += x[j] * (image / 2 - model.slope[j]);
      // With a place to spare, those left out must have nothing to gain either.
      if (x[j] == 0 && chosen == k) continue;
      const Penalty own = j == 0 ? Penalty{} : penalty;
      const double pull = model.slope[j] - image - own.ridge * x[j];
      if (x[j] < model.upper[j]) BOOST_TEST(pull - (x[j] >= 0 ? own.l1 : -own.l1) < 1e-3);
      if (x[j] > model.lower[j]) BOOST_TEST(pull - (x[j] > 0 ? own.l1 : -own.l1) > -1e-3);
    }
    BOOST_TEST(descent.solution().objective == objective, tolerance(1e-12));
  }
}

BOOST_AUTO_TEST_CASE(a_clear_signal_among_many_columns_is_found) {
  for (const Loss loss : {Loss::squared, Loss::huber}) {
    const detail::RegressionRecipe recipe{.features = 6000, .k = 25, .snr = 20};
    const Column truth = detail::planted_coefficients(recipe);
    const Fit fit = generated(recipe, 800).fit({.loss = loss});
    BOOST_TEST(fit.model.columns.size() == 25U);
    for (const Index column : fit.model.columns) BOOST_TEST(truth[column] != 0);
    BOOST_TEST(fit.path.front().k == 1);
  }
}

BOOST_AUTO_TEST_CASE(large_noise_is_not_taken_for_signal) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Case data = planted(seed, 600, 1000, 0, Loss::logistic, 0);
    const Fit fit = data.fit({.loss = Loss::logistic});
    BOOST_TEST(fit.cv_error->mean > 0.98 * 2 * std::log(2.0));
    BOOST_TEST(fit.l1 > 0);
  }
}

BOOST_AUTO_TEST_CASE(a_roughly_grown_model_has_the_error_of_the_full_search) {
  for (const Loss loss : {Loss::squared, Loss::logistic}) {
    const Case data = planted(1, 1500, 400, 150, loss, 0.3, loss == Loss::squared ? 1 : 4);
    const Fit chosen = data.fit({.loss = loss});
    BOOST_TEST_REQUIRE(chosen.k > 80);
    BOOST_TEST_REQUIRE(chosen.l1 + chosen.ridge > 1);
    const Fit searched =
        data.fit({.k = chosen.k, .ridge = chosen.ridge, .l1 = chosen.l1, .loss = loss, .folds = 5});
    BOOST_TEST(chosen.cv_error->mean == searched.cv_error->mean, tolerance(0.02));
    BOOST_TEST(chosen.cv_error->mean < data.fit({.k = chosen.k, .loss = loss, .folds = 5}).cv_error->mean);
  }
}

BOOST_AUTO_TEST_CASE(a_group_of_many_levels_is_chosen_only_if_it_matters) {
  constexpr std::size_t levels = 250;
  for (const double effect : {0.0, 3.0}) {
    for (const std::size_t signals : {0, 2}) {
      Case data = planted(2, 10 * levels, 5, signals);
      data.groups = {0, 1, 2, 3, 4};
      data.sparse = true;
      Random random(3);
      for (std::size_t level = 1; level < levels; ++level) {
        Column& indicator = data.columns.emplace_back(data.rows(), 0.0);
        data.groups.push_back(5);
        const double shift = effect * random.normal();
        for (std::size_t row = level; row < data.rows(); row += levels) {
          indicator[row] = 1;
          data.targets[row] += shift;
        }
      }
      const Fit fit = data.fit({});
      BOOST_TEST(fit.k == std::max<std::int64_t>(signals + (effect > 0 ? 1 : 0), 1));
      if (signals > 0 || effect > 0) BOOST_TEST((fit.model.columns.back() >= 5) == (effect > 0));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
