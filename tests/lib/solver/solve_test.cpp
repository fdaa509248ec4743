#include "foursplit/solve.hpp"

#include <atomic>
#include <thread>

#include "foursplit/terms.hpp"
#include "solver/dense_solver.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(solving)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;

struct Lasso {
  detail::Random random{7};
  mat a = gaussian(random, 30, 50);
  mat b = gaussian(random, 30);
  Problem problem{.f = terms::least_squares(a, b), .g = 0.5 * terms::l1_norm()};
  mat zero = arma::zeros(50);

  double objective(const mat& x) const {
    return std::pow(distance(a * x, b), 2) / 2 + arma::accu(arma::abs(x)) / 2;
  }
};

BOOST_AUTO_TEST_CASE(every_choice_of_slots_reaches_the_closed_form) {
  const mat center = {{3, -2}, {0.2, 0}, {-5, 1.5}};
  const TermPtr near = terms::squared_norm(center);
  const TermPtr l1 = terms::l1_norm();
  const TermPtr level = terms::least_squares(mat(1, 3, arma::fill::zeros), mat(1, 2, arma::fill::ones));
  for (const Steps steps : {Steps::adaptive, Steps::proven}) {
    const auto error = [&](const Problem& problem, const mat& expected) {
      const Solution solution =
          solve(problem, arma::ones(3, 2), {.run = {.steps = steps, .tolerance = 1e-10}});
      BOOST_TEST((solution.status == Status::converged));
      return distance(solution.point, expected);
    };
    BOOST_TEST(error({.f = near}, center) < 1e-8);
    BOOST_TEST(error({.g = near}, center) < 1e-8);
    BOOST_TEST(error({.h = near}, center) < 1e-8);
    BOOST_TEST(error({.p = near}, center) < 1e-8);
    BOOST_TEST(error({.f = level, .g = near}, center) < 1e-8);
    BOOST_TEST(error({.f = near, .g = 0 * l1}, center) < 1e-8);
    BOOST_TEST(error({.f = near, .g = l1}, shrunk(center, 1)) < 1e-8);
    BOOST_TEST(error({.g = l1, .p = near}, shrunk(center, 1)) < 1e-8);
    BOOST_TEST(error({near, l1, near, near}, shrunk(center, 1.0 / 3)) < 1e-8);
  }
}

BOOST_FIXTURE_TEST_CASE(the_trace_is_complete_and_changes_nothing, Lasso) {
  const Solution silent = solve(problem, zero);
  const Solution traced = solve(problem, zero, {.trace = true});
  BOOST_TEST(distance(silent.point, traced.point) == 0);
  BOOST_TEST(silent.trace.empty());
  BOOST_TEST(std::ssize(traced.trace) == silent.iterations);
  BOOST_TEST(traced.trace.back().iteration == silent.iterations);
  BOOST_TEST(traced.trace.back().residual == silent.residual);
  BOOST_TEST(traced.trace.back().objective == silent.objective);
  BOOST_TEST(traced.trace.back().step == silent.alpha);
}

BOOST_FIXTURE_TEST_CASE(the_objective_is_that_of_the_point_wherever_the_run_ends, Lasso) {
  for (const TermPtr& p : {TermPtr(), -0.5 * terms::l2_norm(), terms::squared_distance(lattice())}) {
    problem.p = p;
    for (std::int64_t limit = 1; limit < 25; ++limit) {
      const Steps steps = limit % 4 == 0 ? Steps::proven : Steps::adaptive;
      const Solution solution = solve(problem, zero, {.run = {.steps = steps, .max_iterations = limit}});
      BOOST_TEST((solution.status == Status::max_iterations));
      BOOST_TEST(solution.iterations == limit);
      BOOST_TEST(std::abs(solution.objective - objective(solution.point) -
                          (p ? p->value(solution.point) : 0)) < 1e-10);
    }
  }
}

BOOST_FIXTURE_TEST_CASE(a_warm_start_from_the_solution_ends_at_once, Lasso) {
  const Solution cold = solve(problem, zero, {.run = {.tolerance = 1e-10}});
  BOOST_TEST(solve(problem, cold.point).iterations == 1);
  BOOST_TEST(solve(problem, cold.point, {.alpha = cold.alpha, .trace = true}).trace.at(0).step == cold.alpha);
}

BOOST_FIXTURE_TEST_CASE(a_callback_a_flag_or_the_clock_stops_it, Lasso) {
  const Solution refused =
      solve(problem, zero, {.run = {.callback = [](const Iteration& at) { return at.iteration < 3; }}});
  BOOST_TEST((refused.status == Status::interrupted));
  BOOST_TEST(refused.iterations == 3);

  std::atomic<bool> stop = false;
  RunOptions run{.stop = &stop};
  run.callback = [&](const Iteration& at) {
    if (at.iteration == 5) std::thread([&] { stop = true; }).join();
    return true;
  };
  const Solution stopped = solve(problem, zero, {.run = run});
  BOOST_TEST((stopped.status == Status::interrupted));
  BOOST_TEST(stopped.iterations == 5);

  const Solution late = solve(problem, zero + 1, {.run = {.time_limit = 0}});
  BOOST_TEST((late.status == Status::time_limit));
  BOOST_TEST(distance(late.point, zero + 1) == 0);
}

BOOST_FIXTURE_TEST_CASE(a_nan_ends_the_run_with_the_last_finite_point_and_its_cause, Lasso) {
  for (const Steps steps : {Steps::adaptive, Steps::proven}) {
    int calls = 0;
    problem.g = terms::indicator(orthant());
    problem.h =
        make_term({.curvature = {1, 1},
                   .value = [](const mat& x) { return arma::dot(x, x) / 2; },
                   .gradient = [&](const mat& x) { return mat(++calls < 7 ? x : x * arma::datum::nan); }});
    const Solution broken = solve(problem, zero, {.run = {.steps = steps}});
    BOOST_TEST((broken.status == Status::diverged));
    BOOST_TEST(broken.warnings.at(0) == "diverged in iteration 4: the gradient of h is not a number");
    calls = -100;
    const Solution earlier = solve(problem, zero, {.run = {.steps = steps, .max_iterations = 3}});
    BOOST_TEST(distance(broken.point, earlier.point) == 0);
    BOOST_TEST(std::abs(broken.objective - earlier.objective) < 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(an_unbounded_problem_diverges) {
  for (const Steps steps : {Steps::adaptive, Steps::proven}) {
    const Solution solution = solve({.h = -terms::squared_norm()}, arma::ones(3), {.run = {.steps = steps}});
    BOOST_TEST((solution.status == Status::diverged));
    BOOST_TEST(solution.point.is_finite());
    BOOST_TEST(contains(solution.warnings.at(0), "no lower bound"));
  }
}

BOOST_FIXTURE_TEST_CASE(a_run_that_slides_away_for_ever_does_not_converge, Lasso) {
  const TermPtr slope = terms::quadratic(arma::zeros(50, 50), gaussian(random, 50));
  for (const Problem& unbounded : {Problem{.f = problem.f, .p = -terms::l1_norm()},
                                   Problem{.f = problem.f, .h = slope}, Problem{.h = problem.f + slope}}) {
    BOOST_TEST((solve(unbounded, zero, {.run = {.max_iterations = 3000}}).status != Status::converged));
  }
}

BOOST_FIXTURE_TEST_CASE(wrong_input_is_an_error_that_says_why, Lasso) {
  const auto refusal = [](const Problem& wrong, const mat& start, const SolveOptions& options = {}) {
    return error_of([&] { solve(wrong, start, options); });
  };
  BOOST_TEST(refusal(problem, arma::zeros(49)) == "least_squares takes a 50 x 1 point, not 49 x 1");
  BOOST_TEST(contains(refusal(problem, zero * arma::datum::inf), "NaN"));
  BOOST_TEST(contains(refusal(problem, {}), "empty"));
  BOOST_TEST(contains(refusal({}, zero), "no terms"));
  BOOST_TEST(contains(refusal({.f = terms::l0_norm()}, zero), "l0_norm cannot be f: it has no gradient"));
  BOOST_TEST(contains(refusal({.f = problem.f + problem.f}, zero), "it has no prox; it can be h"));
  BOOST_TEST(contains(refusal({.g = -terms::l2_norm()}, zero),
                      "minus l2_norm cannot be g: it has no prox; it can be p"));
  BOOST_TEST(contains(refusal({.h = terms::squared_distance(lattice())}, zero), "not smooth"));
  BOOST_TEST(contains(refusal({.h = terms::l0_norm()}, zero), "it has no gradient; it can be g"));
  BOOST_TEST(contains(refusal({.p = terms::ky_fan_norm(2)}, zero), "not weakly convex"));
  BOOST_TEST(contains(refusal(problem, zero, {.run = {.tau = 2}}), "strongly convex"));
  BOOST_TEST(
      contains(refusal(problem, zero, {.run = {.steps = Steps::proven, .tau = 2}}), "strongly convex"));
  BOOST_TEST(contains(refusal(problem, zero, {.run = {.tolerance = -1}}), "tolerance"));
  BOOST_TEST(contains(refusal(problem, zero, {.run = {.max_iterations = 0}}), "max_iterations"));
  BOOST_TEST(contains(refusal(problem, zero, {.alpha = 0}), "alpha"));
}

/// ½‖x − 1‖², which counts the calls that a bare step does not need.
struct CountingProblem : detail::DenseProblem {
  int extra_calls = 0;
  double enough = 2;

  detail::Structure structure() const override {
    return {.has_f = true, .convex = true, .constants = {.lipschitz_f = 1}};
  }
  void prox_f(detail::In z, double alpha, detail::Out x) override {
    for (std::size_t i = 0; i < z.size(); ++i) x[i] = (z[i] + alpha) / (1 + alpha);
  }
  void gradient_f(detail::In x, detail::Out gradient) override {
    ++extra_calls;
    for (std::size_t i = 0; i < x.size(); ++i) gradient[i] = x[i] - 1;
  }
  bool accepts(detail::In y) override { return y[0] > enough; }
};

BOOST_AUTO_TEST_CASE(the_dense_solver_runs_bare_steps_on_problems_of_any_size) {
  const RunOptions options;
  detail::Monitor monitor(options);
  detail::DenseSolver solver;
  CountingProblem problem;
  const detail::SolveSettings bare{.tau = 1, .alpha = 0.1, .residual = detail::Residual::fixed_point};
  std::int64_t iterations = 0;
  for (const std::size_t size : {5, 40, 2}) {
    std::vector<double> point(size);
    const detail::SolveOutcome outcome = solver.solve(problem, point, bare, monitor);
    iterations += outcome.iterations;
    BOOST_TEST(outcome.sizes.alpha == 0.1);
    BOOST_TEST(std::abs(point.back() - 1) < 1e-4);
  }
  BOOST_TEST(problem.extra_calls == 0);
  BOOST_TEST(monitor.iterations() == iterations);

  problem.enough = 0.1;
  std::vector<double> point(3);
  BOOST_TEST(solver.solve(problem, point, bare, monitor).iterations == 1);
}

BOOST_AUTO_TEST_SUITE_END()
