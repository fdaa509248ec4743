#include "solver/step_rules.hpp"

#include <cmath>
#include <vector>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(step_rules)

using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

const Constants usual{.lipschitz_f = 10, .lipschitz_h = 1};

BOOST_AUTO_TEST_CASE(bounds_match_the_reference_values) {
  struct Row {
    Constants constants;
    double tau;
    double bound;
  };
  const std::vector<Row> rows = {
      {usual, 0.5, 0.0909091},
      {usual, 1, 0.0909091},
      {usual, 1.1, 0.0903024},
      {usual, 1.5, 0.0873749},
      {usual, 1.7, 0.0854953},
      {usual, 1.8, 0.0646586},
      {usual, 1.9, 0.0376836},
      {{.lipschitz_f = 1, .lipschitz_h = 10}, 0.5, 0.0893544},
      {{.lipschitz_f = 10, .weak_convexity_f = 10, .lipschitz_h = 1}, 1, 0.0469059},
      {{.lipschitz_f = 10, .weak_convexity_f = 5, .lipschitz_h = 1, .convexity_h = -1}, 1.5, 0.0392281},
      {{.lipschitz_f = 10, .lipschitz_h = 1, .convexity_h = 1}, 1.5, 0.0909091},
      {{.lipschitz_h = 1}, 1.5, 0.3333333},
      {{.lipschitz_f = 10, .strong_convexity_f = 4, .lipschitz_h = 1}, 2, 0.0572519},
      {{.lipschitz_f = 10, .strong_convexity_f = 9, .lipschitz_h = 0.1}, 2.2, 0.0960460},
  };
  for (const auto& [constants, tau, bound] : rows) {
    BOOST_TEST(std::abs(proven_interval(constants, tau).upper - bound) < 5e-8,
               "tau " << tau << ", " << bound);
  }
  BOOST_TEST(std::abs(proven_interval(rows.back().constants, 2.2).lower - 0.0114301) < 5e-8);
  BOOST_TEST(std::abs(proven_steps(rows.back().constants, 2.2).alpha -
                      (0.01 * 0.0114301 + 0.99 * 0.0960460)) < 1e-7);
  BOOST_TEST(std::abs(bian_zhang_bound(usual) - 0.0213897) < 5e-8);
}

BOOST_AUTO_TEST_CASE(without_h_the_bound_has_a_closed_form, *boost::unit_test::tolerance(1e-12)) {
  for (const double tau : {0.3, 1.0, 1.4, 1.95}) {
    for (const double rho : {0.0, 0.2, 1.5, 4.0}) {
      const double bound = proven_interval({.lipschitz_f = 4, .weak_convexity_f = rho}, tau).upper;
      BOOST_TEST(bound == std::min(0.25, (2 - tau) / (2 * rho)));
    }
  }
}

BOOST_AUTO_TEST_CASE(bounds_follow_the_units, *boost::unit_test::tolerance(1e-12)) {
  for (const double unit : {1e-200, 1e200}) {
    const Constants scaled{.lipschitz_f = 10 * unit, .lipschitz_h = unit};
    BOOST_TEST(proven_interval(scaled, 1.8).upper * unit == proven_interval(usual, 1.8).upper);
    BOOST_TEST(bian_zhang_bound(scaled) * unit == bian_zhang_bound(usual));
  }
}

BOOST_AUTO_TEST_CASE(beta_follows_p, *boost::unit_test::tolerance(1e-12)) {
  BOOST_TEST(proven_steps(usual, 1).gamma() == 0.09);
  BOOST_TEST(proven_steps({.lipschitz_f = 0.99, .weak_concavity_p = 3}, 1).gamma() == 0.25);
  BOOST_TEST(proven_steps({.weak_concavity_p = 4}, 1).gamma() == 0.25);
  BOOST_TEST(proven_steps({}, 1).gamma() == 1.0);
}

BOOST_AUTO_TEST_CASE(an_impossible_tau_says_why) {
  const auto refusal = [](const Constants& constants, double tau) {
    return error_of([&] { proven_interval(constants, tau); });
  };
  BOOST_TEST(contains(refusal(usual, 0), "positive"));
  BOOST_TEST(contains(refusal(usual, std::nan("")), "positive"));
  BOOST_TEST(contains(refusal(usual, 2), "f must be strongly convex"));
  BOOST_TEST(
      contains(refusal({.lipschitz_f = 10, .strong_convexity_f = 0.5, .lipschitz_h = 1}, 2), "too little"));
  BOOST_TEST(contains(refusal({.lipschitz_f = 1, .strong_convexity_f = 0.75}, 12), "1.47247/L to 4.52753/L"));
}

BOOST_AUTO_TEST_SUITE_END()
