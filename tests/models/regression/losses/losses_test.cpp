#include <armadillo>
#include <bit>
#include <functional>

#include "models/regression/cases.hpp"
#include "regression/data/elementary.hpp"
#include "regression/data/problem.hpp"

BOOST_AUTO_TEST_SUITE(losses)

using namespace foursplit;
using namespace foursplit::test::fitter;
using namespace foursplit::detail::regression;

/// Correlated features, and targets for this loss. `targets` has them all, one column after the other.
struct Sample {
  Sample(std::uint64_t seed, std::size_t rows, std::size_t columns, Loss loss, std::size_t target_columns = 1)
      : count(target_columns) {
    const Case data = planted(seed, rows, columns, 3, Loss::squared, 0.7, 2);
    Random random(seed, 1);
    features.set_size(rows, columns);
    for (std::size_t j = 0; j < columns; ++j) features.col(j) = arma::vec(data.columns[j]);
    for (std::size_t i = 0; i < rows * count; ++i) {
      const double value =
          data.targets[i % rows] + (i < rows ? 0 : features[i % features.n_elem] + random.normal());
      targets.push_back(loss == Loss::logistic  ? (value > 3 ? 1 : 0)
                        : loss == Loss::poisson ? count_with_mean(std::exp(value / 4), random)
                        : loss == Loss::cox || loss == Loss::gamma ? std::exp(value / 2)
                                                                   : value);
      if (loss == Loss::cox) events.push_back(random.below(4) > 0 ? 1 : 0);
    }
    classes = loss == Loss::logistic ? 2 : 0;
  }

  FitInput input() const {
    return {.features = detail::DenseView{features.n_rows, features.n_cols, features.memptr()},
            .targets = targets,
            .classes = classes,
            .weights = weights,
            .groups = groups,
            .always = always,
            .target_columns = count,
            .events = events};
  }

  Fit fit(RegressionOptions options) const {
    options.run.threads = 1;
    detail::Monitor monitor(options.run);
    return detail::regression::fit(input(), options, {}, monitor);
  }

  arma::mat features;
  Column targets;
  Column events;
  Column weights;
  std::vector<Index> groups;
  std::vector<Index> always;
  std::size_t count;
  std::size_t classes = 0;
};

using Objective = std::function<double(const arma::vec&)>;

/// Newton's method on differences, which knows nothing of the loss but its values.
double minimum(const Objective& objective, arma::vec x) {
  const double step = 1e-4;
  const arma::mat moves = step * arma::eye(x.n_elem, x.n_elem);
  for (double value = objective(x);;) {
    arma::vec ahead(x.n_elem);
    arma::vec slope(x.n_elem);
    arma::mat hessian(x.n_elem, x.n_elem);
    for (std::size_t i = 0; i < x.n_elem; ++i) {
      ahead[i] = objective(x + moves.col(i));
      slope[i] = (ahead[i] - objective(x - moves.col(i))) / (2 * step);
      for (std::size_t j = 0; j <= i; ++j) {
        hessian(i, j) = hessian(j, i) =
            (objective(x + moves.col(i) + moves.col(j)) - ahead[i] - ahead[j] + value) / (step * step);
      }
    }
    arma::vec move = arma::solve(hessian, slope);
    if (arma::dot(move, slope) < 1e-9) return value;
    while (objective(x - move) > value) move /= 2;
    value = objective(x -= move);
  }
}

/// The least of `best_on` over the subsets of k columns, each with a last column of ones.
double over_subsets(const arma::mat& features, int k,
                    const std::function<double(const arma::mat&)>& best_on) {
  double best = arma::datum::inf;
  for (unsigned mask = 0; mask < 1U << features.n_cols; ++mask) {
    if (std::popcount(mask) != k) continue;
    arma::mat chosen(features.n_rows, k + 1, arma::fill::ones);
    for (unsigned j = 0, place = 0; j < features.n_cols; ++j) {
      if ((mask >> j & 1U) != 0) chosen.col(place++) = features.col(j);
    }
    best = std::min(best, best_on(chosen));
  }
  return best;
}

/// Of 100 seeded problems. A fit may fall short of the optimum, but can never beat it.
int matches(const RegressionOptions& options, std::size_t rows, std::size_t target_columns,
            const std::function<double(const Sample&, const arma::mat&)>& best_on) {
  int count = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Sample sample(seed, rows, 8, options.loss, target_columns);
    const double best = over_subsets(sample.features, static_cast<int>(*options.k),
                                     [&](const arma::mat& chosen) { return best_on(sample, chosen); });
    const double found = sample.fit(options).objective;
    BOOST_TEST(found >= best - 1e-8 * std::abs(best));
    count += found <= best + 1e-7 * std::abs(best) ? 1 : 0;
  }
  BOOST_TEST_MESSAGE(family_of(options.loss).name << " matches brute force on " << count << " of 100");
  return count;
}

BOOST_AUTO_TEST_CASE(cox_matches_brute_force) {
  const auto best_on = [](const Sample& sample, const arma::mat& chosen) {
    const arma::uvec order = arma::sort_index(arma::vec(sample.targets), "descend");
    const arma::mat rows = chosen.head_cols(3).eval().rows(order);
    const arma::vec events = arma::vec(sample.events).elem(order);
    const auto objective = [&](const arma::vec& x) {
      const arma::vec eta = rows * x;
      return arma::dot(events, arma::log(arma::cumsum(arma::exp(eta))) - eta);
    };
    return minimum(objective, arma::zeros(3));
  };
  BOOST_TEST(matches({.k = 3, .ridge = 0, .loss = Loss::cox}, 40, 1, best_on) >= 99);
}

BOOST_AUTO_TEST_CASE(gamma_matches_brute_force) {
  const auto best_on = [](const Sample& sample, const arma::mat& chosen) {
    const arma::vec targets(sample.targets);
    const auto objective = [&](const arma::vec& x) {
      const arma::vec eta = chosen * x;
      return arma::accu(targets % arma::exp(-eta) + eta);
    };
    return minimum(objective, arma::solve(chosen, arma::log(targets)));
  };
  BOOST_TEST(matches({.k = 3, .loss = Loss::gamma}, 30, 1, best_on) >= 99);
}

BOOST_AUTO_TEST_CASE(quantiles_match_brute_force) {
  for (const double quantile : {0.5, 0.8}) {
    // Some best plane passes through three of the rows.
    const auto best_on = [&](const Sample& sample, const arma::mat& chosen) {
      const double* u = chosen.colptr(0);
      const double* v = chosen.colptr(1);
      const double* y = sample.targets.data();
      const std::size_t rows = chosen.n_rows;
      double best = arma::datum::inf;
      for (std::size_t triple = 0; triple < rows * rows * rows; ++triple) {
        const std::size_t a = triple / (rows * rows);
        const std::size_t b = triple / rows % rows;
        const std::size_t c = triple % rows;
        if (a >= b || b >= c) continue;
        const auto cross = [&](const double* s, const double* t) {
          return (s[b] - s[a]) * (t[c] - t[a]) - (s[c] - s[a]) * (t[b] - t[a]);
        };
        const double first = cross(y, v) / cross(u, v);
        const double second = cross(u, y) / cross(u, v);
        double sum = 0;
        for (std::size_t i = 0; i < rows; ++i) {
          const double error = y[i] - y[a] - first * (u[i] - u[a]) - second * (v[i] - v[a]);
          sum += std::max(quantile * error, (quantile - 1) * error);
        }
        best = std::min(best, sum);
      }
      return best;
    };
    BOOST_TEST(matches({.k = 2, .loss = Loss::quantile, .quantile = quantile}, 24, 1, best_on) >= 95);
  }
}

double least_squares(const Sample& sample, const arma::mat& chosen) {
  const arma::mat targets(sample.targets.data(), chosen.n_rows, sample.count);
  return arma::accu(arma::square(targets - chosen * arma::solve(chosen, targets))) / 2;
}

BOOST_AUTO_TEST_CASE(several_targets_match_brute_force) {
  BOOST_TEST(matches({.k = 3}, 30, 3, least_squares) >= 99);
}

/// So many that they are searched on one Gram matrix.
BOOST_AUTO_TEST_CASE(many_targets_match_brute_force) {
  BOOST_TEST(matches({.k = 3}, 30, 40, least_squares) >= 99);
}

/// Pairs of columns are groups, one column repeats another, and there are too many for one working set.
BOOST_AUTO_TEST_CASE(many_targets_take_groups_weights_and_a_ridge) {
  const std::size_t rows = 200;
  Sample sample(4, rows, 300, Loss::squared, 30);
  sample.features.col(11) = sample.features.col(10);
  Random random(4);
  arma::mat targets(sample.targets.data(), rows, sample.count, false, true);
  arma::mat truth(6, sample.count);
  for (double& value : truth) value = random.normal();
  for (double& value : targets) value = random.normal();
  const arma::uvec planted_columns = {0, 10, 100, 101, 250, 251};
  targets += sample.features.cols(planted_columns) * truth;
  for (Index j = 0; j < 300; ++j) sample.groups.push_back(j / 2);
  for (std::size_t i = 0; i < rows; ++i) sample.weights.push_back(static_cast<double>(i % 3));
  sample.always = {0, 1};
  for (const double ridge : {0.0, 20.0}) {
    const Fit fit = sample.fit({.k = 3, .ridge = ridge, .standardize = false});
    std::vector<Index> expected = {0, 1, 10, 100, 101, 250, 251};
    if (ridge > 0) expected.insert(expected.begin() + 3, 11);
    BOOST_TEST_REQUIRE(fit.model.columns == expected, boost::test_tools::per_element());
    const arma::mat chosen = sample.features.cols(arma::conv_to<arma::uvec>::from(expected));
    const arma::mat values(fit.model.coefficients.data(), sample.count, expected.size());
    arma::mat residuals = targets - chosen * values.t();
    residuals.each_row() -= arma::rowvec(fit.model.intercepts);
    residuals.each_col() %= arma::vec(sample.weights);
    BOOST_TEST(arma::abs(residuals.t() * chosen - ridge * values).max() < 1e-9);
    BOOST_TEST(arma::abs(arma::sum(residuals)).max() < 1e-9);
  }
  BOOST_TEST(sample.fit({}).k == 3);
}

/// With ties, weights, rows that do not count, and for Cox's loss predictors hundreds apart.
BOOST_AUTO_TEST_CASE(derivatives_match_differences) {
  for (const Loss loss :
       {Loss::squared, Loss::logistic, Loss::poisson, Loss::cox, Loss::gamma, Loss::quantile}) {
    for (const double size : {0.3, loss == Loss::cox ? 200 : 0.6}) {
      Sample sample(7, 60, 3, loss);
      for (std::size_t i = 0; i < 60; ++i) sample.weights.push_back(static_cast<double>(i % 5) / 2);
      for (double& target : sample.targets) target = std::ceil(target);
      const FitInput input = sample.input();
      const RegressionOptions options{.loss = loss};
      const detail::Reducer reducer;
      const Data data(input, options, reducer);
      Problem problem(data, family_of(loss).bind(data), data.weights);
      const Solution at{{0, 1, 2}, {0, size, -size, size / 2}};
      const Quadratic model = problem.quadratic(at, at.groups);
      for (std::size_t j = 1; j < 4; ++j) {
        const double step = 1e-5;
        std::array<Quadratic, 2> sides = {model, model};
        for (std::size_t side = 0; side < 2; ++side) {
          Solution moved = at;
          moved.values[j] += side == 0 ? -step : step;
          problem.recentre(sides[side], moved);
        }
        detail::Vector slope;
        model.slope_at(at.values, slope);
        BOOST_TEST_CONTEXT(family_of(loss).name << " at size " << size) {
          BOOST_TEST(std::abs((sides[0].loss - sides[1].loss) / (2 * step) - slope[j]) < 1e-5);
          for (std::size_t i = 1; i < 4; ++i)
            BOOST_TEST(std::abs((sides[0].slope[i] - sides[1].slope[i]) / (2 * step) - model.row(i)[j]) <
                       1e-4);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_fill_value_counts_as_any_outlier) {
  for (const Loss loss : {Loss::huber, Loss::quantile}) {
    Sample sample(3, 80, 8, loss);
    sample.targets[5] = 1000;
    const Fit mild = sample.fit({.k = 3, .loss = loss});
    sample.targets[5] = 1e36;
    const Fit wild = sample.fit({.k = 3, .loss = loss});
    check_same_model(mild.model, wild.model, 1e-3);
    BOOST_TEST(wild.objective > 1e35);
  }
}

BOOST_AUTO_TEST_CASE(each_loss_chooses_the_planted_features) {
  for (const Loss loss : {Loss::cox, Loss::gamma, Loss::quantile}) {
    const Sample sample(1, 600, 30, loss);
    const std::vector<Index> truth = Sample(1, 600, 30, Loss::squared).fit({.k = 3}).model.columns;
    const Fit fit = sample.fit({.loss = loss});
    BOOST_TEST_CONTEXT(family_of(loss).name) {
      BOOST_TEST(std::ranges::includes(fit.model.columns, truth));
      BOOST_TEST(fit.model.columns.size() <= 10U);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_vector_logarithm_is_the_logarithm) {
  for (double x = 1e-300; x < 1e300; x *= 1.37)
    BOOST_TEST(std::abs(vector_log(x) - std::log(x)) <= 1e-15 * (1 + std::abs(std::log(x))));
}

BOOST_AUTO_TEST_SUITE_END()
