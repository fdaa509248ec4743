#include "solver/step_rules.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/infinity.hpp"

namespace foursplit::detail {
namespace {

/// The root t ≥ 0 of at² + bt − c for a, c ≥ 0, without cancellation. Infinite if there is none.
double positive_root(double a, double b, double c) {
  const double radical = std::sqrt(b * b + 4 * a * c);
  if (b > 0) return 2 * c / (b + radical);
  return a > 0 ? (radical - b) / (2 * a) : infinity;
}

/// The constants in units where L_f + L_h = 1, so that no product of them overflows.
Constants normalised(const Constants& constants) {
  const double unit = constants.lipschitz();
  return {.lipschitz_f = constants.lipschitz_f / unit,
          .weak_convexity_f = constants.weak_convexity_f / unit,
          .strong_convexity_f = constants.strong_convexity_f / unit,
          .lipschitz_h = constants.lipschitz_h / unit,
          .convexity_h = constants.convexity_h / unit};
}

/// Theorems 3.5 and 3.9 of Alcantara, Lee and Takeda, on normalised constants.
double bound_below_two(const Constants& constants, double tau) {
  const double l_f = constants.lipschitz_f;
  const double l_h = constants.lipschitz_h;
  const double rho_f = constants.weak_convexity_f;
  const double k = tau <= 1 ? (2 - tau) * l_h : tau * l_h - 2 * (tau - 1) * constants.convexity_h;
  if (l_f == 0) return (2 - tau) / k;

  const double alpha = positive_root(2 * l_f, k - tau * l_f, 2 - tau);
  if (tau <= 2 * alpha * (l_f - rho_f)) return alpha;
  const double eta =
      positive_root(2 * (2 - tau), -tau * (k + rho_f * tau), tau * tau * (rho_f * rho_f + l_f * l_h));
  return tau / (2 * eta);
}

/// Theorem 3.12, on normalised constants, cut at the 1/L that convergence needs.
Bounds interval_from_two(const Constants& constants, double tau) {
  const double l_f = constants.lipschitz_f;
  const double l_h = constants.lipschitz_h;
  const double nu = constants.strong_convexity_f;
  const double theta = l_h * (l_f * l_f - nu * nu) / l_f;
  const double b = tau * (nu - l_h) - 2 * (tau - 1) * std::max(-constants.convexity_h, 0.0);
  const double delta = b * b - 8 * (theta + nu) * (tau - 2);
  if (b <= 0 || delta <= 0) {
    fail(
        "no step is proven for tau = {}: the strong convexity of f is {:.3g} of the Lipschitz constant of "
        "f + h, too little beside the {:.3g} of h; take tau {}",
        tau, nu, l_h, tau == 2 ? "below 2" : "nearer to 2, or below it");
  }
  const double lower = (b - std::sqrt(delta)) / (4 * (theta + nu));
  const double upper = (b + std::sqrt(delta)) / (4 * (theta + nu));
  if (lower >= 1) {
    fail(
        "no step is proven for tau = {}: the merit falls for steps from {:.6g}/L to {:.6g}/L, but "
        "convergence "
        "needs one below 1/L; take a smaller tau",
        tau, lower, upper);
  }
  return {std::max(lower, 0.0), std::min(upper, 1.0)};
}

}  // namespace

Bounds proven_interval(const Constants& constants, double tau) {
  if (!(tau > 0) || std::isinf(tau)) fail_option("tau must be a positive number, not {}", tau);
  if (tau >= 2 && constants.strong_convexity_f <= 0) {
    fail("no step is proven for tau = {}: from 2 up, f must be strongly convex; take tau below 2", tau);
  }
  const double unit = constants.lipschitz();
  if (unit == 0) return {0, infinity};
  if (tau < 2) return {0, bound_below_two(normalised(constants), tau) / unit};
  const Bounds interval = interval_from_two(normalised(constants), tau);
  return {interval.lower / unit, interval.upper / unit};
}

StepSizes proven_steps(const Constants& constants, double tau) {
  const Bounds interval = proven_interval(constants, tau);
  StepSizes sizes{.alpha = interval.lower + 0.99 * (interval.upper - interval.lower), .tau = tau};
  if (constants.weak_concavity_p > 0) {
    sizes.beta = 1 / constants.weak_concavity_p;
  } else if (std::isinf(sizes.alpha)) {
    sizes.beta = 1;
  }
  return sizes;
}

double bian_zhang_bound(const Constants& constants) {
  if (constants.lipschitz() == 0) return infinity;
  const Constants unit = normalised(constants);
  const double l_f = unit.lipschitz_f;
  const double l_h = unit.lipschitz_h;
  const double cubic = l_f * l_f * l_h;
  const double square = 2 * (l_f * l_f + l_h * l_f + unit.weak_convexity_f * l_h);
  const double linear = 5 * unit.weak_convexity_f + 2 * l_h + 4 * l_f;
  // The polynomial is convex and rising, so Newton's method falls to its root from above.
  double alpha = 1 / linear;
  for (int round = 0; round < 10; ++round) {
    const double value = ((cubic * alpha + square) * alpha + linear) * alpha - 1;
    alpha -= value / ((3 * cubic * alpha + 2 * square) * alpha + linear);
  }
  return alpha / constants.lipschitz();
}

}  // namespace foursplit::detail
