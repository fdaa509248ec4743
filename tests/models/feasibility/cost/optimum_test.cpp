#include <bit>
#include <sstream>

#include "models/feasibility/helpers.hpp"

BOOST_AUTO_TEST_SUITE(optimum)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;
using detail::Random;

/// A problem whose linear cost is chosen so that `best` meets the optimality conditions, with some of each
/// kind of constraint binding. The units multiply the cost, one matrix's rows and the point.
std::pair<FeasibilityProblem, vec> planted(Random& random, arma::uword rank, bool with_ellipsoid,
                                           const vec& units) {
  constexpr arma::uword n = 20;
  const vec best = arma::clamp(gaussian(random, n), -0.8, 0.8);
  const mat equations = gaussian(random, 4, n), rows = gaussian(random, 24, n);
  const mat factor = gaussian(random, rank, n), axes = gaussian(random, n, n);
  const vec targets = gaussian(random, rank), center = gaussian(random, n);
  const vec pushes = arma::join_cols(0.1 + arma::abs(gaussian(random, 16)), arma::zeros(8));
  const vec upper = rows * best + arma::conv_to<vec>::from(pushes == 0);
  vec gradient = -equations.t() * gaussian(random, 4) - rows.t() * pushes - arma::trunc(best / 0.8);
  if (with_ellipsoid) gradient -= 0.2 * axes.t() * (axes * best - center);

  const double cost = units(0), row = units(1), length = units(2);
  FeasibilityProblem problem{
      .rows = n,
      .sets = {{sets::affine(equations, length * equations * best)},
               {sets::linear(mat(row * rows), vec(row * length * (upper - 5)), vec(row * length * upper))},
               {sets::box(-0.8 * length, 0.8 * length)}}};
  if (with_ellipsoid) {
    problem.sets.push_back(
        {sets::ball(axes, length * arma::norm(axes * best - center), vec(length * center))});
  }
  if (rank > 0) {
    gradient -= factor.t() * (factor * best - targets) + factor.t() * factor * best;
    problem.minimize = {.quadratic = cost / length / length * factor.t() * factor,
                        .matrix = std::sqrt(cost) / length * factor,
                        .rhs = std::sqrt(cost) * targets};
  }
  problem.minimize.linear = cost / length * gradient;
  return {problem, length * best};
}

BOOST_AUTO_TEST_CASE(convex_problems_reach_it_in_any_units) {
  Random random(1);
  for (const vec& units :
       {vec{1, 1, 1}, vec{1e-8, 1, 1}, vec{1e8, 1e-6, 1}, vec{1, 1e6, 1e-7}, vec{1, 1, 1e6}}) {
    for (const arma::uword rank : {0, 5, 30}) {
      for (const bool with_ellipsoid : {false, true}) {
        BOOST_TEST_INFO_SCOPE("rank " << rank << ", ellipsoid " << with_ellipsoid << ", units " << units.t());
        const auto [problem, best] = planted(random, rank, with_ellipsoid, units);
        Feasibility model;
        BOOST_TEST(to_string(model.fit(problem).status) == "feasible");
        BOOST_TEST(model.facts().at("optimal").boolean());
        BOOST_TEST(gap(model.point(), best) < 1e-6 * arma::norm(best));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_large_sparse_cost_meets_its_conditions) {
  constexpr arma::uword n = 1500;
  Random random(2);
  arma::sp_mat chain = 3 * arma::speye(n, n);
  chain.diag(1).fill(-1);
  chain.diag(-1).fill(-1);
  const vec linear = gaussian(random, n);
  const vec x = solved({.rows = n,
                        .sets = {{sets::nonnegative()}},
                        .minimize = {.linear = linear, .sparse_quadratic = chain}});
  BOOST_TEST(arma::abs(arma::min(x, vec(chain * x + linear))).max() < 1e-6);
}

/// No exchange of tasks round a cycle of workers may save anything.
bool is_cheapest(const mat& costs, const mat& assignment) {
  mat paths = costs * assignment.t();
  paths.each_col() -= vec(paths.diag());
  for (arma::uword via = 0; via < paths.n_rows; ++via) {
    paths = arma::min(paths, mat(arma::repmat(paths.col(via), 1, paths.n_cols) +
                                 arma::repmat(paths.row(via), paths.n_rows, 1)));
  }
  return paths.diag().min() > -1e-9;
}

BOOST_AUTO_TEST_CASE(an_assignment_is_optimal_even_with_ties) {
  constexpr std::int64_t n = 40;
  std::vector<sets::Entries> workers(n), tasks(n);
  for (std::int64_t entry = 0; entry < n * n; ++entry) {
    workers[entry / n].push_back(entry);
    tasks[entry % n].push_back(entry);
  }
  Random random(3);
  for (const std::size_t levels : {1'000'000, 20}) {
    const mat costs = mat(n, n).imbue([&] { return static_cast<double>(random.below(levels)); });
    const mat x = solved({.rows = n,
                          .columns = n,
                          .sets = {{sets::one_hot(workers)}, {sets::one_hot(tasks)}},
                          .minimize = {.linear = costs}});
    BOOST_TEST(gap(x * x.t(), arma::eye(n, n)) == 0);
    BOOST_TEST(is_cheapest(costs, x));
  }
}

BOOST_AUTO_TEST_CASE(a_small_portfolio_is_the_best_of_all_subsets) {
  constexpr std::int64_t n = 11;
  for (std::int64_t seed = 0; seed < 3; ++seed) {
    Random random(seed);
    const mat returns = gaussian(random, 30, 3) * gaussian(random, 3, n) + gaussian(random, 30, n);
    const mat covariance = returns.t() * returns, means = gaussian(random, 1, n);
    const auto fitted = [&](std::vector<Constraint> sets, double unit) {
      sets.push_back({sets::affine(mat(1, n, arma::fill::ones), vec{1})});
      sets.push_back({sets::linear(mat(unit * means), vec{unit * arma::mean(means.row(0))}, {})});
      Feasibility model;
      model.fit({.rows = n, .sets = sets, .minimize = {.quadratic = unit * unit * covariance}});
      return model;
    };
    double least = arma::datum::inf;
    for (unsigned subset = 0; subset < 1U << n; ++subset) {
      if (std::popcount(subset) > 3) continue;
      vec held(n);
      for (unsigned j = 0; j < n; ++j) held(j) = (subset >> j) & 1U;
      const Feasibility model = fitted({{sets::box(vec(0.15 * held), vec(0.6 * held))}}, 1);
      if (model.clash().empty()) least = std::min(least, model.cost().value());
    }
    for (const double unit : {1.0, 1e-4, 100.0}) {
      const Feasibility model = fitted({{sets::sparse(3)}, {sets::zero_or_between(0.15, 0.6)}}, unit);
      BOOST_TEST(model.cost().value() / unit / unit == least, boost::test_tools::tolerance(1e-7));
      BOOST_TEST(arma::nonzeros(model.point()).min() >= 0.15);
      BOOST_TEST(!model.facts().at("optimal").boolean());
    }
  }
}

BOOST_AUTO_TEST_CASE(a_planted_basket_is_found_among_thousands_in_any_currency) {
  Random random(5);
  const mat returns = gaussian(random, 40, 3500);
  vec basket(3500, arma::fill::zeros);
  basket(arma::uvec{7, 900, 3400}) = vec{0.5, 0.3, 0.2};
  for (const double budget : {1.0, 1e12}) {
    const vec x = solved({.rows = 3500,
                          .sets = {{sets::simplex(budget)}, {sets::sparse(3)}},
                          .minimize = {.matrix = returns, .rhs = budget * returns * basket}},
                         {.run = {.max_iterations = 3000}});
    BOOST_TEST(gap(x / budget, basket) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(entries_that_are_not_held_are_exactly_zero) {
  const vec x = solved(
      {.rows = 4,
       .sets = {{sets::affine(mat{{1, 1, 1, 1}}, vec{1})}, {sets::halfspaces(mat(-arma::eye(4, 4)), vec{0})}},
       .minimize = {.linear = vec{3, 0.1, 0.7, 2}}});
  BOOST_TEST(arma::accu(x != 0) == 1U);
  BOOST_TEST(x(1) == 1, boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(a_cost_without_one_is_refused) {
  const auto refusal = [](const FeasibilityProblem& problem, const FeasibilityOptions& options = {}) {
    return error_of([&] { Feasibility(options).fit(problem); });
  };
  const std::vector<Constraint> line = {{sets::affine(mat{{1, 1}}, vec{1})}};
  const QuadraticCost tilt = {.linear = vec{1, 2}};
  BOOST_TEST(contains(refusal({.rows = 2, .sets = line, .minimize = tilt}), "unbounded"));
  BOOST_TEST(contains(refusal({.rows = 2, .sets = {{sets::integer()}}, .minimize = tilt}), "unbounded"));
  BOOST_TEST(contains(refusal({.rows = 2,
                               .sets = {{sets::nonnegative()}},
                               .minimize = {.linear = vec{1, -1}, .quadratic = mat{{1, 0}, {0, 0}}}}),
                      "unbounded"));
  BOOST_TEST(
      contains(refusal({.rows = 2, .sets = line, .minimize = {.quadratic = 1e-9 * mat{{1, 2}, {2, 1}}}}),
               "indefinite"));
  BOOST_TEST(contains(refusal({.rows = 2, .sets = line, .minimize = {.linear = vec{1, 2, 3}}}), "'linear'"));
  BOOST_TEST(contains(refusal({.rows = 2, .sets = line, .minimize = tilt}, {.strategy = Strategy::direct}),
                      "`strategy=lifted`"));
  // A far bound is still a bound.
  BOOST_TEST(solved({.rows = 2, .sets = {line[0], {sets::box(-1e7, 1e9)}}, .minimize = tilt})(1) == -1e7);
}

BOOST_AUTO_TEST_CASE(a_ray_along_many_rows_is_found) {
  Random random(4);
  for (int draw = 0; draw < 5; ++draw) {
    const vec ray = arma::normalise(gaussian(random, 30));
    const mat across = arma::eye(30, 30) - ray * ray.t();
    const mat rows = gaussian(random, 45, 30) * across - arma::clamp(gaussian(random, 45), 0, 9) * ray.t();
    const FeasibilityProblem problem = {.rows = 30,
                                        .sets = {{sets::halfspaces(rows, vec{1})}},
                                        .minimize = {.linear = across * gaussian(random, 30) - 0.05 * ray}};
    BOOST_TEST(contains(error_of([&] { Feasibility().fit(problem); }), "unbounded"));
  }
}

BOOST_AUTO_TEST_CASE(a_good_meter_moves_less_and_a_saved_model_remembers) {
  const mat balance = {{1, 1, -1}};
  const vec readings = {10, 20, 33}, weights = {100, 1, 4};
  const auto reconciled = [&](const vec& near, const vec& trust) -> vec {
    const vec give = balance.t() / trust;
    return near - give * arma::dot(balance, near) / arma::dot(balance, give);
  };
  Feasibility model;
  model.fit({.sets = {{sets::affine(balance, vec{0})}}, .near = readings, .near_weights = weights});
  BOOST_TEST(gap(model.point(), reconciled(readings, weights)) < 1e-9);

  std::stringstream file;
  model.save(file);
  const Feasibility loaded = Feasibility::load(file);
  const vec later = {5, 5, 12}, others = {1, 9, 1};
  const auto [points, statuses] = loaded.predict(later.t());
  BOOST_TEST(gap(points.t(), reconciled(later, weights)) < 1e-9);
  BOOST_TEST(to_string(statuses.at(0)) == "feasible");
  BOOST_TEST(gap(loaded.predict(later.t(), {.near_weights = others}).points.t(), reconciled(later, others)) <
             1e-9);
}

BOOST_AUTO_TEST_CASE(a_problem_is_stated_in_a_file_s_words) {
  const Facts problem = {
      {"names", Facts::list({"oil", "gold"})},
      {"minimize", {{"quadratic", Facts::list({Facts::list({1, 0}), Facts::list({0, 3})})}}},
      {"sets", Facts::list({{{"type", "affine"}, {"matrix", {{"gold", 1}, {"oil", 1}}}, {"rhs", 1}}})}};
  Feasibility model;
  model.fit_stated(StatedProblem::from(problem));
  BOOST_TEST(gap(model.point(), vec{0.75, 0.25}) < 1e-9);

  std::stringstream file;
  model.save(file);
  const Feasibility loaded = Feasibility::load(file);
  BOOST_TEST(loaded.cost().value() == 0.375, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(loaded.facts().at("names").at(1).text() == "gold");
}

BOOST_AUTO_TEST_SUITE_END()
