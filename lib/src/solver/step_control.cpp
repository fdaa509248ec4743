#include "solver/step_control.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"

namespace foursplit::detail {
namespace {

constexpr int patience = 20;
constexpr int convex_patience = 200;
/// Balancing grows rarer and then ends, so that a convex problem converges as it does with a fixed α.
constexpr std::int64_t balance_period = 10;
constexpr std::int64_t last_balance = 20'000;
/// Beyond this αL, z = x + α∇f(x) has no digits left for x.
constexpr double longest_step = 1e12;

/// The proven steps, with a finite α wherever it is given or f's prox needs one.
StepSizes usable_steps(const Structure& structure, double tau, std::optional<double> alpha) {
  // A given α needs no proof, so it allows any finite τ.
  StepSizes sizes = proven_steps(structure.constants, alpha && tau >= 2 && std::isfinite(tau) ? 1 : tau);
  sizes.tau = tau;
  if (!alpha && std::isinf(sizes.alpha) && structure.has_f) alpha = sizes.beta;
  if (!alpha) return sizes;
  sizes.alpha = *alpha;
  sizes.beta = 1 / std::abs(structure.constants.weak_concavity_p);
  return sizes;
}

/// 3/√(σL): near the best step for Douglas–Rachford splitting on a strongly convex quadratic.
double first_alpha(const Constants& constants) {
  const double lipschitz = constants.lipschitz();
  const double share = (constants.strong_convexity_f + std::max(constants.convexity_h, 0.0)) / lipschitz;
  return 3 / (lipschitz * std::sqrt(share < 1e-12 ? 0.01 : share));
}

}  // namespace

StepControl::StepControl(const Structure& structure, const SolveSettings& settings)
    : reference_(usable_steps(structure, 1, std::nullopt)),
      convex_(structure.convex && !structure.has_p),
      has_f_(structure.has_f),
      nonsmooth_f_(structure.nonsmooth_f),
      lipschitz_h_(structure.constants.lipschitz_h) {
  if (settings.alpha && !(*settings.alpha > 0)) {
    fail_option("alpha must be a positive number, not {}", *settings.alpha);
  }
  const std::optional<double> alpha = std::isinf(settings.alpha.value_or(0)) ? std::nullopt : settings.alpha;
  sizes_ = usable_steps(structure, settings.tau.value_or(1), alpha);
  if (settings.steps == Steps::adaptive) start_adaptive(structure.constants, settings);
}

void StepControl::start_adaptive(const Constants& constants, const SolveSettings& settings) {
  const bool bare = settings.residual == Residual::fixed_point;
  accelerating_ = settings.accelerate;
  adapting_ = !bare;
  tau_is_fixed_ = settings.tau.has_value();
  if (nonsmooth_f_) {
    // The convex theory sets no floor, and without h no ceiling.
    const double tau = std::max(settings.tau.value_or(1), 1.0);
    floor_ = sizes_.alpha / longest_step;
    ceiling_ =
        lipschitz_h_ > 0 ? std::max(2 * (1.95 - tau) / lipschitz_h_, floor_) : sizes_.alpha * longest_step;
    if (tau >= 1.95) ceiling_ = sizes_.alpha;
    set_alpha(std::min(sizes_.alpha, ceiling_));
    return;
  }
  if (constants.lipschitz() == 0) {
    // Every step is proven, so only the acceleration is left to give up.
    floor_ = ceiling_ = sizes_.alpha;
    tau_is_fixed_ = true;
    return;
  }
  // A convex problem converges for τ < 2 − αL_h/2, and f's prox needs αρ_f < 1.
  const double tau = settings.tau.value_or(1);
  floor_ = proven_steps(constants, tau).alpha;
  ceiling_ = longest_step / constants.lipschitz();
  if (lipschitz_h_ > 0) ceiling_ = std::min(ceiling_, 2 * (1.95 - std::max(tau, 1.0)) / lipschitz_h_);
  if (constants.weak_convexity_f > 0) ceiling_ = std::min(ceiling_, 0.5 / constants.weak_convexity_f);
  ceiling_ = tau < 2 ? std::max(ceiling_, floor_) : floor_;

  const double alpha =
      std::isfinite(settings.alpha.value_or(infinity)) ? *settings.alpha : first_alpha(constants);
  set_alpha(bare && settings.alpha ? alpha : std::clamp(alpha, floor_, ceiling_));
}

void StepControl::set_alpha(double alpha) {
  sizes_.alpha = alpha;
  if (!tau_is_fixed_) sizes_.tau = std::clamp(1.95 - alpha * lipschitz_h_ / 2, 1.0, 1.5);
}

StepControl::Verdict StepControl::review(State<Vector>& state, Anchor& anchor, double subgradient_norm,
                                         double objective) {
  ++reviews_;
  stalled_for_ = made_progress(subgradient_norm, objective) ? 0 : stalled_for_ + 1;
  if (convex_) {
    if (stalled_for_ >= convex_patience + reviews_ / 2) accelerating_ = false;
  } else if (stalled_for_ >= patience) {
    handle_stall();
    return Verdict::retreat;
  } else if (paused_until_ > 0 && reviews_ >= paused_until_ && stalled_for_ == 0) {
    paused_until_ = 0;
    return Verdict::changed;
  }

  if (!has_f_ || reviews_ < next_balance_ || reviews_ > last_balance) return Verdict::go_on;
  next_balance_ = reviews_ == 1 ? balance_period : reviews_ + std::max(balance_period, reviews_ * 3 / 10);
  if (!balance(state, anchor)) return Verdict::go_on;
  if (convex_) least_subgradient_ = infinity;
  return Verdict::changed;
}

bool StepControl::made_progress(double subgradient_norm, double objective) {
  const bool flatter = subgradient_norm < 0.9 * least_subgradient_;
  if (flatter) least_subgradient_ = subgradient_norm;
  if (convex_) return flatter;
  const double wanted_fall = 1e-4 * reference_.gamma() * subgradient_norm * subgradient_norm;
  const bool lower = objective < least_objective_ - wanted_fall;
  least_objective_ = std::min(least_objective_, objective);
  return flatter || lower;
}

/// The acceleration may be to blame, so α shrinks only if plain steps stall too.
void StepControl::handle_stall() {
  stalled_for_ = 0;
  paused_until_ = accelerating() ? reviews_ + patience : 0;
  if (paused_until_ > 0) return;
  least_subgradient_ = infinity;
  ceiling_ = sizes_.alpha / 4;
  if (ceiling_ > floor_) {
    set_alpha(ceiling_);
  } else {
    sizes_ = reference_;
    adapting_ = accelerating_ = false;
  }
}

/// Splitting is fastest when x and α∇f(x), the two parts of z, have about as far to go. Their moves since the
/// last look stand for that: α goes halfway, in logarithms, to half the ratio of those moves.
bool StepControl::balance(State<Vector>& state, Anchor& anchor) {
  const auto& x = state.x;
  // The step began at x + α∇f(x), and added τ(y − x).
  combine(anchor.scratch, 1 / sizes_.alpha, state.z, (sizes_.tau - 1) / sizes_.alpha, x);
  combine(anchor.scratch, 1, anchor.scratch, -sizes_.tau / sizes_.alpha, state.y);
  const bool is_first = reviews_ == 1;
  const double move = is_first ? 0 : std::sqrt(squared_distance(x, anchor.x));
  const double turn = is_first ? 0 : std::sqrt(squared_distance(anchor.scratch, anchor.gradient));
  anchor.x = x;
  std::swap(anchor.gradient, anchor.scratch);
  // A nonsmooth f can hold x at a kink while its subgradient has far to go.
  const bool is_held = nonsmooth_f_ && turn > 1e-9 * norm(anchor.gradient);
  if (move <= 1e-12 * norm(x) && !is_held) return false;

  const double ratio = move / (2 * turn * sizes_.alpha);
  if (ratio > 0.5 && ratio < 2) return false;
  const double alpha = std::clamp(sizes_.alpha * std::clamp(std::sqrt(ratio), 0.1, 10.0), floor_, ceiling_);
  if (alpha == sizes_.alpha) return false;
  const double factor = alpha / sizes_.alpha;
  combine(state.z, factor, state.z, 1 - factor, x);
  set_alpha(alpha);
  return true;
}

}  // namespace foursplit::detail
