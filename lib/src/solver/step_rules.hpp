#pragma once

#include "foursplit/run.hpp"
#include "solver/step.hpp"

namespace foursplit::detail {

/// What the step rules know of a problem. An absent term has zeros.
struct Constants {
  double lipschitz_f = 0;         ///< L_f, of ∇f.
  double weak_convexity_f = 0;    ///< ρ_f: f + ρ_f/2 ‖·‖² is convex.
  double strong_convexity_f = 0;  ///< σ_f ≥ 0: f − σ_f/2 ‖·‖² is convex.
  double lipschitz_h = 0;         ///< L_h, of ∇h.
  double convexity_h = 0;         ///< σ_h: h − σ_h/2 ‖·‖² is convex. −L_h always serves; ρ_h = max(−σ_h, 0).
  double weak_concavity_p = 0;    ///< ρ_p: ρ_p/2 ‖·‖² − p is convex.

  double lipschitz() const { return lipschitz_f + lipschitz_h; }
};

/// The open interval of α on which the merit provably falls and the iteration converges. Its top is ᾱ,
/// infinite when f and h are absent. Throws an OptionError if τ is not positive, and an Error that says why
/// if no α serves for this τ.
Bounds proven_interval(const Constants& constants, double tau);

/// α at 99% of the way up that interval, and β = 1/ρ_p. Where both would be infinite, β is 1.
StepSizes proven_steps(const Constants& constants, double tau);

/// The older bound of Bian and Zhang on α for Davis–Yin splitting (τ = 1, no p), for comparison.
double bian_zhang_bound(const Constants& constants);

}  // namespace foursplit::detail
