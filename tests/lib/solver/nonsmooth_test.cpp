#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(nonsmooth_f)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

BOOST_AUTO_TEST_CASE(two_kinked_terms_and_a_smooth_one_meet_their_closed_form) {
  detail::Random random(1);
  const vec target = 2 * gaussian(random, 30);
  const vec expected = arma::clamp(target - 0.5, 0, 99);
  const Problem problem{
      .f = 0.5 * terms::l1_norm(), .g = terms::indicator(orthant()), .h = terms::squared_norm(target)};
  for (const Steps steps : {Steps::adaptive, Steps::proven}) {
    const Solution solution = solve(problem, arma::zeros(30), {.run = {.steps = steps, .tolerance = 1e-9}});
    BOOST_TEST(to_string(solution.status) == "converged");
    BOOST_TEST(distance(solution.point, expected) < 1e-6);
    BOOST_TEST(solution.objective == arma::accu(expected + arma::square(expected - target)) / 2,
               boost::test_tools::tolerance(1e-6));
  }
}

BOOST_AUTO_TEST_CASE(robust_pca_recovers_its_matrix_in_any_units) {
  detail::Random random(2);
  const mat clean = gaussian(random, 30, 2) * gaussian(random, 2, 30);
  const mat observed = clean + 20 * shrunk(gaussian(random, 30, 30), 2.1);
  for (const double unit : {1e-5, 1.0, 1e5}) {
    const Solution solution =
        solve({.f = terms::nuclear_norm(), .g = terms::shifted(0.2 * terms::l1_norm(), unit * observed)},
              arma::zeros(30, 30));
    BOOST_TEST(to_string(solution.status) == "converged");
    BOOST_TEST(distance(solution.point / unit, clean) < 1e-4 * arma::norm(clean, "fro"));
  }
}

BOOST_AUTO_TEST_CASE(the_graphical_lasso_meets_its_optimality_conditions) {
  detail::Random random(3);
  const mat covariance = arma::cov(gaussian(random, 8, 12));
  const Problem problem{.f = terms::minus_log_determinant(covariance), .g = 0.2 * terms::l1_norm()};
  const Solution solution = solve(problem, arma::zeros(12, 12), {.run = {.tolerance = 1e-9}});
  const mat& x = solution.point;
  BOOST_TEST(distance(shrunk(x + arma::inv(x) - covariance, 0.2), x) < 1e-6);
  BOOST_TEST(solution.objective == arma::accu(covariance % x + 0.2 * arma::abs(x)) - std::log(arma::det(x)),
             boost::test_tools::tolerance(1e-6));
  BOOST_TEST(problem.f->value(-arma::eye(12, 12)) == arma::datum::inf);
}

BOOST_AUTO_TEST_CASE(a_solve_that_is_stopped_at_once_returns_its_start) {
  const std::atomic<bool> stop = true;
  const vec start = {1, -2};
  SolveOptions options;
  options.run.stop = &stop;
  const Solution solution =
      solve({.f = terms::shifted(terms::l1_norm(), vec{1, 1}), .g = terms::l2_norm()}, start, options);
  BOOST_TEST(to_string(solution.status) == "interrupted");
  BOOST_TEST(distance(solution.point, start) == 0);
}

BOOST_AUTO_TEST_CASE(it_is_refused_outside_the_convex_theory) {
  for (const Problem& problem : {Problem{.f = terms::l1_norm(), .g = terms::l0_norm()},
                                 Problem{.f = terms::l1_norm(), .p = -terms::l2_norm()}}) {
    BOOST_TEST(
        contains(error_of([&] { solve(problem, arma::zeros(3)); }), "l1_norm cannot be f: it is not smooth"));
  }
}

BOOST_AUTO_TEST_SUITE_END()
