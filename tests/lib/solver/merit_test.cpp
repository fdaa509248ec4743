#include <vector>

#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(merit)

using namespace foursplit;
using namespace foursplit::test;

/// Its eigenvalues are the ends of their range, where the bounds are tightest.
TermPtr extreme_quadratic(detail::Random& random, std::size_t size, double lower, double upper) {
  arma::vec values(size);
  for (double& value : values) value = random.below(2) == 0 ? lower : upper;
  return terms::quadratic(with_spectrum(random, values), gaussian(random, size));
}

Problem nonconvex_problem(detail::Random& random, std::size_t size, bool strongly_convex_f) {
  const double l_f = random.uniform(1, 10);
  const double l_h = random.uniform(0, strongly_convex_f ? 0.05 * l_f : 10);
  const std::vector<TermPtr> gs = {terms::l0_norm(),     terms::mcp(1, 1.5),
                                   terms::trimmed_l1(1), terms::indicator(lattice()),
                                   terms::scad(0.5),     nullptr};
  const std::vector<TermPtr> ps = {
      -terms::ky_fan_norm(2), terms::squared_distance(lattice()) - terms::l2_norm(),
      terms::moreau_envelope(terms::l0_norm(), 2, gaussian(random, 3, size)), nullptr};
  const double least_f = l_f * (strongly_convex_f ? random.uniform(0.7, 1) : random.uniform(-1, 0.5));
  Problem problem;
  problem.f = extreme_quadratic(random, size, least_f, l_f);
  problem.g = gs[random.below(gs.size())];
  problem.h = extreme_quadratic(random, size, l_h * random.uniform(-1, 1), l_h);
  problem.p = ps[random.below(ps.size())];
  return problem;
}

/// On how many of 300 problems the merit rises, at the proven step or at a multiple of its bound.
int count_rises(double least_tau, double most_tau, std::optional<double> multiple = std::nullopt) {
  int rises = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    detail::Random random(seed);
    const std::size_t size = 1 + random.below(5);
    const double tau = random.uniform(least_tau, most_tau);
    const Problem problem = nonconvex_problem(random, size, tau >= 2);
    SolveOptions options{.run = {.steps = Steps::proven, .tau = tau, .tolerance = 0, .max_iterations = 40},
                         .trace = true};
    if (multiple) {
      // f's prox must still exist.
      const double weak_convexity = std::max(-problem.f->traits().curvature.lower, 1e-9);
      options.alpha = std::min(*multiple * proven_step_interval(problem, tau).upper, 0.95 / weak_convexity);
    }
    const std::vector<Iteration> trace = solve(problem, 3 * gaussian(random, size), options).trace;
    BOOST_TEST_REQUIRE(!trace.empty());
    const auto rising = [](const Iteration& before, const Iteration& after) {
      return !(after.merit <= before.merit + 1e-12 * (1 + std::abs(before.merit)));
    };
    rises += std::ranges::adjacent_find(trace, rising) != trace.end() ? 1 : 0;
  }
  return rises;
}

BOOST_AUTO_TEST_CASE(never_rises_under_proven_steps) {
  BOOST_TEST(count_rises(0.05, 1) == 0);
  BOOST_TEST(count_rises(1, 1) == 0);
  BOOST_TEST(count_rises(1, 1.99) == 0);
  BOOST_TEST(count_rises(2, 2) == 0);
  BOOST_TEST(count_rises(2, 2.1) == 0);
}

BOOST_AUTO_TEST_CASE(rises_well_above_the_bound) {
  BOOST_TEST(count_rises(0.05, 1, 3) > 60);
  BOOST_TEST(count_rises(1, 1.99, 3) > 60);
  BOOST_TEST(count_rises(2, 2.1, 3) > 60);
}

BOOST_AUTO_TEST_CASE(bounds_the_objective_and_meets_it_at_the_solution) {
  detail::Random random(5);
  const Problem problem{terms::least_squares(gaussian(random, 20, 6), gaussian(random, 20)), terms::l1_norm(),
                        terms::squared_norm(), terms::squared_distance(lattice())};
  const Solution solution = solve(problem, gaussian(random, 6),
                                  {.run = {.steps = Steps::proven, .tolerance = 1e-10}, .trace = true});
  for (const Iteration& iteration : solution.trace)
    BOOST_TEST(iteration.objective <= iteration.merit + 1e-12);
  BOOST_TEST(solution.trace.front().merit > solution.trace.front().objective + 1e-3);
  BOOST_TEST(std::abs(solution.trace.back().merit - solution.objective) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
