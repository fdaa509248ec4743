#include <functional>
#include <map>

#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "solver/step.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(special_cases)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

struct Data {
  detail::Random random{1};
  mat q = with_spectrum(random, {0.1, 0.5, 1, 2, 4});
  vec c = gaussian(random, 5);
  mat r = with_spectrum(random, {0, 0.1, 0.2, 0.5, 1});
  vec d = gaussian(random, 5);
  vec start = 3 * gaussian(random, 5);
  TermPtr f = terms::quadratic(q, c);
  TermPtr g = 0.3 * terms::l1_norm();
  TermPtr h = terms::quadratic(r, d);

  vec prox_f(const vec& z, double alpha) const {
    return arma::solve(arma::eye(5, 5) + alpha * q, z - alpha * c);
  }
  vec first_z(double alpha) const { return start + alpha * (q * start + c); }

  /// `textbook` returns the next iterate each time that it is called.
  void follows(const Problem& problem, double tau, const std::function<vec()>& textbook) const {
    for (std::int64_t count = 1; count <= 12; ++count) {
      const Solution solution =
          solve(problem, start,
                {.run = {.steps = Steps::proven, .tau = tau, .tolerance = 0, .max_iterations = count}});
      BOOST_TEST(distance(solution.point, textbook()) < 1e-12, "iterate " << count);
    }
  }
};

BOOST_FIXTURE_TEST_CASE(davis_yin, Data) {
  const double alpha = 0.99 / 5;
  vec z = first_z(alpha);
  follows({.f = f, .g = g, .h = h}, 1, [&] {
    const vec x = prox_f(z, alpha);
    vec y = shrunk(2 * x - z - alpha * (r * x + d), 0.3 * alpha);
    z += y - x;
    return y;
  });
}

BOOST_FIXTURE_TEST_CASE(relaxed_douglas_rachford, Data) {
  const double alpha = 0.99 / 4;
  for (const double tau : {0.5, 1.0, 1.6}) {
    vec z = first_z(alpha);
    follows({.f = f, .g = g}, tau, [&] {
      const vec reflected = 2 * prox_f(z, alpha) - z;
      vec y = shrunk(reflected, 0.3 * alpha);
      z = (1 - tau / 2) * z + tau / 2 * (2 * y - reflected);
      return y;
    });
  }
}

BOOST_FIXTURE_TEST_CASE(proximal_gradient, Data) {
  vec y = start;
  follows({.g = g, .h = h}, 1, [&] { return y = shrunk(y - 0.99 * (r * y + d), 0.3 * 0.99); });
}

BOOST_FIXTURE_TEST_CASE(gradient_descent, Data) {
  vec y = start;
  follows({.h = h}, 1, [&] { return y = y - 0.99 * (r * y + d); });
}

BOOST_FIXTURE_TEST_CASE(proximal_subgradient, Data) {
  vec y = start;
  follows({.g = g, .p = f - terms::l2_norm()}, 1,
          [&] { return y = shrunk(y - (q * y + c - arma::normalise(y)) / 4, 0.3 / 4); });
}

BOOST_FIXTURE_TEST_CASE(proximal_difference_of_convex, Data) {
  vec y = start;
  follows({.g = g, .h = h, .p = -0.3 * terms::l2_norm()}, 1,
          [&] { return y = shrunk(y - 0.99 * (r * y + d - 0.3 * arma::normalise(y)), 0.3 * 0.99); });
}

BOOST_FIXTURE_TEST_CASE(all_four_terms, Data) {
  const double alpha = 0.99 / 5;
  const double beta = 0.5;
  const double gamma = 1 / (1 / alpha + 1 / beta);
  vec z = first_z(alpha);
  vec y = start;
  follows({f, g, h, 2 * terms::squared_distance(lattice())}, 0.8, [&] {
    const vec x = prox_f(z, alpha);
    const vec xi = 2 * (y - arma::round(y));
    y = shrunk(gamma / alpha * (2 * x - z - alpha * (r * x + d)) + gamma / beta * y - gamma * xi,
               0.3 * gamma);
    z += 0.8 * (y - x);
    return y;
  });
}

/// A second kind of iterate, which stores its nonzeros alone.
struct SparsePoint {
  std::map<long, double> entries;

  friend void combine(SparsePoint& out, double a, const SparsePoint& x, double b, const SparsePoint& y) {
    SparsePoint sum;
    for (const auto& [i, value] : x.entries) sum.entries[i] += a * value;
    for (const auto& [i, value] : y.entries) sum.entries[i] += b * value;
    out = sum;
  }
  friend double dot(const SparsePoint& x, const SparsePoint& y) {
    double sum = 0;
    for (const auto& [i, value] : x.entries) sum += y.entries.contains(i) ? value * y.entries.at(i) : 0;
    return sum;
  }
};

/// ½‖x − b‖² + ‖x‖₁ + ½‖x‖² − 2x₇.
struct SparseTerms {
  SparsePoint b{{{3, 5.0}, {1'000'000'000'000, -3.0}, {42, 0.5}}};

  void prox_f(const SparsePoint& z, double alpha, SparsePoint& x) const {
    combine(x, 1 / (1 + alpha), z, alpha / (1 + alpha), b);
  }
  static void prox_g(const SparsePoint& u, double gamma, SparsePoint& y) {
    y.entries.clear();
    for (const auto& [i, value] : u.entries) {
      if (std::abs(value) > gamma) y.entries[i] = value - std::copysign(gamma, value);
    }
  }
  static bool has_h() { return true; }
  static void gradient_h(const SparsePoint& x, SparsePoint& out) { out = x; }
  static bool has_p() { return true; }
  static void subgradient_p(const SparsePoint& /*y*/, SparsePoint& out) { out = {{{7, -2.0}}}; }
};

BOOST_AUTO_TEST_CASE(the_step_runs_on_another_iterate_type) {
  SparseTerms terms;
  detail::State<SparsePoint> state;
  for (int count = 0; count < 200; ++count) detail::step(terms, {.alpha = 0.4, .beta = 2, .tau = 1.2}, state);
  SparsePoint error{{{3, 2.0}, {7, 0.5}, {1'000'000'000'000, -1.0}}};
  combine(error, 1, error, -1, state.y);
  BOOST_TEST(dot(error, error) < 1e-24);
  BOOST_TEST(state.y.entries.size() == 3U);
}

BOOST_AUTO_TEST_SUITE_END()
