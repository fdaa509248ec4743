#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <utility>

#include "storage/vector.hpp"

namespace foursplit::detail {

/// What the iteration needs of a point: out = a·x + b·y (where out may be x or y), and an inner product.
template <class Point>
concept Iterate = requires(Point& out, const Point& x) {
  combine(out, 1.0, x, 1.0, x);
  { dot(x, x) } -> std::convertible_to<double>;
};

/// Either of α and β may be infinite.
struct StepSizes {
  double alpha = 1;
  double beta = std::numeric_limits<double>::infinity();
  double tau = 1;

  double gamma() const { return std::isinf(beta) ? alpha : 1 / (1 / alpha + 1 / beta); }
  /// γ/α. The rest of 1 is γ/β.
  double alpha_share() const { return std::isinf(beta) ? 1 : gamma() / alpha; }
};

/// A step reads y and z, and leaves the rest for stopping rules and the merit.
template <Iterate Point>
struct State {
  Point x;
  Point y;  ///< The answer.
  Point z;
  Point previous_y;
  Point u;            ///< The argument of g's prox.
  Point gradient_h;   ///< At x.
  Point subgradient;  ///< Of p, at the previous y.
};

/// One iteration of four-operator splitting for f + g + h + p: the only one in the project.
/// `terms` offers prox_f(z, α, x) and prox_g(u, γ, y), which copy where the term is absent, and has_h(),
/// gradient_h(x, out), has_p() and subgradient_p(y, out).
template <class Terms, Iterate Point>
void step(Terms& terms, const StepSizes& sizes, State<Point>& state) {
  auto& [x, y, z, previous_y, u, gradient_h, subgradient] = state;
  const double gamma = sizes.gamma();
  const double share = sizes.alpha_share();

  // x = prox_αf(z)
  terms.prox_f(z, sizes.alpha, x);

  // y⁺ = prox_γg((γ/α)(2x − z) − γ∇h(x) + (γ/β)y − γξ)
  combine(u, 2 * share, x, -share, z);
  if (terms.has_h()) {
    terms.gradient_h(x, gradient_h);
    combine(u, 1.0, u, -gamma, gradient_h);
  }
  if (share != 1) combine(u, 1.0, u, 1 - share, y);
  if (terms.has_p()) {
    terms.subgradient_p(y, subgradient);
    combine(u, 1.0, u, -gamma, subgradient);
  }
  std::swap(y, previous_y);
  terms.prox_g(u, gamma, y);

  // z⁺ = z + τ(y⁺ − x)
  combine(z, 1.0, z, -sizes.tau, x);
  combine(z, 1.0, z, sizes.tau, y);
}

}  // namespace foursplit::detail
