#include <vector>

#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "solver/anderson.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(adaptive)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

/// How far x is from the lasso's optimality conditions, as a share of λ.
double lasso_violation(const mat& a, const vec& b, double lambda, const vec& x) {
  const vec pull = a.t() * (b - a * x) / lambda;
  double worst = 0;
  for (arma::uword j = 0; j < x.n_elem; ++j) {
    worst = std::max(worst, x[j] == 0 ? std::abs(pull[j]) - 1 : std::abs(pull[j] - arma::sign(x[j])));
  }
  return worst;
}

BOOST_AUTO_TEST_CASE(convex_problems_reach_the_proven_objective_sooner) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    detail::Random random(seed);
    const mat a = gaussian(random, 40, 12) * arma::diagmat(arma::logspace(0, 1, 12));
    const vec b = 3 * gaussian(random, 40);
    const std::vector<Problem> problems = {
        {.f = terms::least_squares(a, b), .g = terms::l1_norm(), .h = terms::squared_norm()},
        {.f = terms::least_squares(a, b), .g = terms::indicator(orthant())},
        {.f = terms::huber(a, b, 1), .g = terms::total_variation()},
        {.g = 0.5 * terms::l1_norm(), .h = terms::logistic(a, arma::sign(b))},
    };
    for (const Problem& problem : problems) {
      const Solution fast = solve(problem, arma::zeros(12));
      const Solution slow =
          solve(problem, arma::zeros(12), {.run = {.steps = Steps::proven, .tolerance = 1e-9}});
      BOOST_TEST((fast.status == Status::converged));
      BOOST_TEST((slow.status == Status::converged));
      BOOST_TEST(std::abs(fast.objective - slow.objective) < 1e-8 * slow.objective);
      BOOST_TEST(4 * fast.iterations < slow.iterations);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_units_of_the_data_do_not_matter) {
  detail::Random random(2);
  const mat a = gaussian(random, 60, 20) * arma::diagmat(arma::logspace(0, 2, 20));
  const vec b = 5 * gaussian(random, 60);
  const auto run = [&](double unit) {
    return solve({terms::least_squares(unit * a, b / unit), 10 * terms::l1_norm(),
                  5 * unit * unit * terms::squared_norm(), -10 * terms::ky_fan_norm(2)},
                 arma::zeros(20));
  };
  const Solution plain = run(1);
  for (const double unit : {1e-3, 1e3}) {
    const Solution scaled = run(unit);
    BOOST_TEST(scaled.iterations == plain.iterations);
    BOOST_TEST(distance(scaled.point * unit * unit, plain.point) < 1e-7 * arma::norm(plain.point));
  }
}

BOOST_AUTO_TEST_CASE(a_wide_lasso_converges_with_a_tiny_lambda) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    detail::Random random(seed);
    const mat a = gaussian(random, 50, 200);
    const vec b = a.head_cols(8) * gaussian(random, 8);
    const double lambda = 1e-6 * arma::abs(a.t() * b).max();
    const Solution solution =
        solve({terms::least_squares(a, b), lambda * terms::l1_norm()}, arma::zeros(200));
    BOOST_TEST(solution.iterations < 1500);
    BOOST_TEST(lasso_violation(a, b, lambda, solution.point) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(a_drifting_iteration_is_not_taken_for_a_converged_one) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    detail::Random random(seed);
    const mat a = gaussian(random, 20, 100);
    const vec b = gaussian(random, 20);
    const Solution solution = solve({terms::least_squares(a, b), 1e-5 * terms::l1_norm()}, arma::zeros(100));
    BOOST_TEST((solution.status == Status::converged));
    BOOST_TEST(lasso_violation(a, b, 1e-5, solution.point) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(the_safeguard_shrinks_the_step_until_a_discrete_problem_settles) {
  int shrunk_runs = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    detail::Random random(seed);
    const mat a = gaussian(random, 12, 10);
    const vec b = 5 * gaussian(random, 12);
    const Problem problem{terms::least_squares(a, b), terms::indicator(lattice())};
    const Solution solution =
        solve(problem, arma::zeros(10), {.run = {.max_iterations = 3000}, .trace = true});
    BOOST_TEST((solution.status == Status::converged));
    BOOST_TEST(distance(solution.point, arma::round(solution.point)) == 0);
    BOOST_TEST(std::abs(solution.objective - problem.f->value(solution.point)) < 1e-9);
    BOOST_TEST(solution.alpha >= 0.98 * proven_step_interval(problem).upper);
    shrunk_runs += solution.alpha < solution.trace.front().step / 3 ? 1 : 0;
  }
  BOOST_TEST(shrunk_runs > 10);
}

BOOST_AUTO_TEST_CASE(nonconvex_problems_end_at_stationary_points) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    detail::Random random(seed);
    const mat a = gaussian(random, 15, 30);
    const vec b = gaussian(random, 15);
    const TermPtr p = 2 * terms::squared_distance(lattice()) - 0.2 * terms::l2_norm();
    const Solution solution =
        solve({terms::least_squares(a, b), 0.2 * terms::l1_norm(), nullptr, p}, arma::zeros(30));
    const vec& x = solution.point;
    const vec slope = a.t() * (a * x - b) + 2 * (x - arma::round(x)) - 0.2 * arma::normalise(x);
    BOOST_TEST(distance(x, shrunk(x - slope, 0.2)) < 1e-5);
  }
}

BOOST_AUTO_TEST_CASE(a_slow_nonconvex_descent_keeps_its_acceleration) {
  int slow_runs = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    detail::Random random(seed);
    const mat a = gaussian(random, 6, 10) * arma::diagmat(arma::logspace(0, 1, 10));
    const Problem problem{.g = terms::mcp(0.3),
                          .h = terms::huber(a, 3 * gaussian(random, 6), 1) + 0.1 * terms::squared_norm(),
                          .p = -0.3 * terms::l2_norm()};
    slow_runs +=
        solve(problem, arma::zeros(10), {.run = {.max_iterations = 3000}}).status == Status::converged ? 0
                                                                                                       : 1;
  }
  BOOST_TEST(slow_runs <= 8);
}

BOOST_AUTO_TEST_CASE(a_solution_where_every_gradient_vanishes_is_recognised) {
  detail::Random random(3);
  const mat a = gaussian(random, 10, 30);
  const vec b = a * arma::abs(gaussian(random, 30));
  const Solution solution = solve({terms::least_squares(a, b), terms::indicator(orthant())}, arma::zeros(30));
  BOOST_TEST(solution.iterations < 200);
  BOOST_TEST(distance(a * solution.point, b) < 1e-9);
  BOOST_TEST(solve({.h = terms::squared_norm()}, arma::ones(3)).iterations < 200);
}

BOOST_AUTO_TEST_CASE(completion_follows_the_papers_ratios) {
  detail::Random random(4);
  const mat left = gaussian(random, 20, 2);
  const mat values = left * gaussian(random, 2, 20);
  const mat mask = arma::conv_to<mat>::from(gaussian(random, 20, 20) > 0.5);
  const Problem problem{10 * terms::squared_distance(orthant()), 2 * terms::nuclear_norm(),
                        terms::masked_squares(mask, values)};
  const auto run = [&](Steps steps, std::optional<double> tau) {
    return solve(problem, arma::zeros(20, 20),
                 {.run = {.steps = steps, .tau = tau}, .stopping_test = StoppingTest::proximal});
  };
  const Solution plain = run(Steps::proven, 1);
  // The counts of the paper's Table 2, of 6516 at τ = 1.
  for (const auto& [tau, count] : {std::pair{1.6, 4279}, {1.7, 4074}, {1.8, 5087}, {1.9, 8270}}) {
    const double ratio = static_cast<double>(run(Steps::proven, tau).iterations) / plain.iterations;
    BOOST_TEST(std::abs(ratio * 6516 / count - 1) < 0.01);
  }
  const Solution fast = run(Steps::adaptive, std::nullopt);
  BOOST_TEST(8 * fast.iterations < plain.iterations * 4074 / 6516);
  BOOST_TEST(std::abs(fast.objective - plain.objective) < 1e-7 * plain.objective);
}

BOOST_AUTO_TEST_CASE(anderson_solves_a_small_linear_iteration_in_as_many_steps) {
  detail::Random random(6);
  const mat contraction = with_spectrum(random, {0.99, 0.9, 0.7, 0.3});
  const vec fixed = 10 + gaussian(random, 4);
  detail::Anderson anderson;
  anderson.reset(4);
  vec point(4, arma::fill::value(10));
  for (int count = 0; count < 8; ++count) {
    vec image = fixed + contraction * (point - fixed);
    anderson.advance({point.memptr(), 4}, {image.memptr(), 4});
    point = image;
  }
  BOOST_TEST(distance(point, fixed) < 1e-5);
}

BOOST_AUTO_TEST_CASE(anderson_leaps_away_from_a_fixed_point_that_repels) {
  // From 1 and then from 0.5, T(v) = 1.1v takes shorter steps, and has the fixed point 0.
  detail::Anderson anderson;
  anderson.reset(1);
  std::vector<double> image = {1.1};
  anderson.advance(std::vector{1.0}, image);
  image = {0.55};
  anderson.advance(std::vector{0.5}, image);
  BOOST_TEST(image[0] > 0.55);
}

BOOST_AUTO_TEST_CASE(anderson_takes_back_a_bad_extrapolation) {
  using Move = detail::Anderson::Move;
  detail::Anderson anderson;
  anderson.reset(1);
  std::vector<double> image = {8};
  BOOST_TEST((anderson.advance(std::vector{0.0}, image) == Move::plain));
  image = {12};
  BOOST_TEST((anderson.advance(std::vector{8.0}, image) == Move::extrapolated));
  BOOST_TEST(std::abs(image[0] - 16) < 1e-6);
  image = {100};
  BOOST_TEST((anderson.advance(std::vector{16.0}, image) == Move::retreated));
  BOOST_TEST(image[0] == 12);
}

BOOST_AUTO_TEST_SUITE_END()
