#include "feasibility/search/attempt.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "feasibility/policy.hpp"
#include "solver/step_rules.hpp"

namespace foursplit::detail::feasibility {
namespace {

using Goal = ProductSpace::Goal;

/// Counts the steps since a number last made progress.
class StallCounter {
 public:
  std::int64_t age(double value, std::int64_t step) {
    if (value < policy::progress * best_) {
      best_ = value;
      step_ = step;
    }
    return step - step_;
  }

 private:
  double best_ = std::numeric_limits<double>::infinity();
  std::int64_t step_ = 0;
};

double distance(In x, In y) { return std::sqrt(squared_distance(x, y)); }

}  // namespace

Attempt::Attempt(ProductSpace space, Verifier verifier, Allowance& allowance)
    : space_(std::move(space)), verifier_(std::move(verifier)), allowance_(allowance) {
  for (Vector* vector : {&state_.x, &state_.y, &state_.z, &state_.previous_y, &state_.u}) {
    vector->assign(space_.size(), 0.0);
  }
  latest_.point.resize(space_.agreed_point().size());
  sizes_.tau = allowance.monitor().options().tau.value_or(1);
}

void Attempt::start_at(In point) {
  space_.lift(point, state_.z);
  state_.y = state_.z;
}

void Attempt::scatter(double deviation, Random& random) {
  for (double& value : state_.z) value += deviation * random.normal();
}

void Attempt::start_at_latest() {
  space_.compose(state_.y, latest_.point);
  start_at(latest_.point);
}

void Attempt::begin(Goal goal, double alpha, bool accelerate) {
  space_.set_goal(goal);
  largest_alpha_ = space_.largest_alpha(sizes_.tau);
  if (goal == Goal::feasible && !is_adaptive()) alpha = proven_steps({.lipschitz_f = 1}, sizes_.tau).alpha;
  sizes_.alpha = std::min(alpha, largest_alpha_);
  if (space_.has_h()) state_.gradient_h.resize(space_.size());
  accelerating_ = accelerate && is_adaptive();
  stepper_.forget();
  if (!accelerating_) return;
  const std::size_t depth =
      space_.size() > policy::long_point ? policy::long_point_depth : policy::memory_depth;
  stepper_.prepare_acceleration(std::min(depth, policy::most_remembered_numbers / space_.size() / 2), false);
}

/// False once the allowance is used up or the numbers have overflowed.
bool Attempt::advance() {
  if (!allowance_.take()) return false;
  stepper_.extrapolate();
  stepper_.advance(space_, sizes_, accelerating_);
  residual_ = distance(state_.y, state_.x);
  Monitor& monitor = allowance_.monitor();
  Iteration values = monitor.tracing() ? space_.describe(state_, sizes_) : Iteration{};
  values.residual = residual_;
  values.step = sizes_.alpha;
  monitor.record(values);
  return std::isfinite(residual_);
}

/// Whether the point that the last step suggests is feasible.
bool Attempt::check() {
  space_.compose(state_.y, latest_.point);
  verifier_.assess(latest_);
  consider(latest_);
  return latest_.feasible;
}

void Attempt::consider(const Candidate& candidate) {
  if (candidate.beats(best_)) best_ = candidate;
}

void Attempt::consider_compromise() {
  space_.agree(state_.y, state_.u);
  std::ranges::copy(space_.agreed_point(), latest_.point.begin());
  verifier_.assess(latest_);
  consider(latest_);
}

Candidate Attempt::finish() {
  if (best_.point.empty()) consider_compromise();
  if (best_.feasible) best_.unbounded_entry = unbounded_entry_;
  return std::move(best_);
}

double Attempt::rounding() const { return 2e-15 * (norm(state_.y) + norm(state_.u)); }

/// α‖∇f(x)‖. For the feasible goal it is α times the distance from x to the consensus.
double Attempt::pull() const { return distance(state_.z, state_.x); }

void Attempt::search(double alpha, std::int64_t patience) {
  begin(Goal::feasible, alpha, false);
  StallCounter stall;
  for (std::int64_t steps = 1; advance(); ++steps) {
    if (steps % policy::check_interval != 0) continue;
    if (check() || stall.age(latest_.worst, steps) >= patience) return;
    if (residual_ <= policy::settled * pull() / sizes_.alpha + rounding()) return;
  }
  check();
}

bool Attempt::close_in(std::int64_t most_steps) {
  begin(Goal::feasible, policy::closing_alpha, true);
  double next_check = verifier_.tolerance();
  for (std::int64_t steps = 1; steps <= most_steps && advance(); ++steps) {
    const double gap = pull() / sizes_.alpha;
    if (residual_ + gap <= next_check || steps % (5 * policy::check_interval) == 0) {
      if (check()) return true;
      next_check = std::min(next_check, (residual_ + gap) / 2);
    }
    // The residual bounds a subgradient of gap²/2, so by convexity no feasible point is within gap²/2 over
    // it.
    if (residual_ <= gap * gap / (2 * policy::apart_radius * (norm(state_.y) + gap)) + rounding())
      return check();
  }
  check();
  return true;
}

Attempt::Meeting Attempt::decide_meeting() {
  begin(Goal::feasible, policy::closing_alpha, true);
  for (std::int64_t steps = 1; advance(); ++steps) {
    const double gap = pull() / sizes_.alpha;
    const bool is_close = residual_ + gap <= verifier_.tolerance();
    if (steps % (is_close ? policy::check_interval : 5 * policy::check_interval) == 0 && check())
      return Meeting::meet;
    if (gap <= verifier_.tolerance()) continue;
    // The normals of the sets at y and of the consensus add up to residual/α, and part them by the gap.
    const double radius = gap * gap * sizes_.alpha / (residual_ + rounding()) / (norm(state_.y) + gap);
    const bool is_at_rest = residual_ <= 500 * rounding();
    if (radius >= (is_at_rest ? policy::proved_radius_at_rest : policy::proved_radius)) return Meeting::apart;
  }
  return Meeting::undecided;
}

/// Whether the point has lately moved in a direction in which the cost falls without end.
bool Attempt::finds_ray(std::int64_t steps) {
  if (space_.objective().cost == nullptr || steps % policy::ray_interval != 0) return false;
  const In point = space_.agreed_point();
  Vector direction = std::exchange(earlier_point_, Vector(point.begin(), point.end()));
  if (direction.empty()) return false;
  combine(direction, 1, point, -1, direction);
  combine(direction, 1 / norm(direction), direction, 0, direction);
  unbounded_entry_ = verifier_.runaway_entry(direction);
  return unbounded_entry_.has_value();
}

/// The residual at which a convex problem has converged.
double Attempt::enough(std::int64_t steps) const {
  const double tolerance = verifier_.tolerance();
  // It is small beside the multipliers and, since those grow with the distance, beside y too.
  const double multipliers = std::max(distance(state_.u, state_.x), distance(state_.u, state_.y));
  const double scale = std::min(multipliers, norm(state_.y) + 1e-6 * multipliers);
  const bool is_late = steps > policy::last_balance;
  if (!space_.is_plain())
    return (is_late ? policy::late_cost_precision : policy::cost_precision) *
           (scale + 1e-3 * std::min(norm(state_.y), 1e6 * multipliers));
  const double early = std::min(tolerance, 1e-6) * scale + std::min(1e-3 * tolerance, 1e-9 * norm(state_.y));
  // Where steps bring little, take the tolerance.
  return is_late ? std::max(early, std::min(tolerance, 1e-3 * scale) / 10) : early;
}

/// Changes α and keeps the multipliers (z − x)/α.
void Attempt::rescale(double factor) {
  factor = std::min(factor, largest_alpha_ / sizes_.alpha);
  if (factor == 1) return;
  sizes_.alpha *= factor;
  stepper_.rescale(factor);
}

/// Weighs the relative change of the point against that of the multipliers.
void Attempt::balance() {
  const double size = std::max(norm(state_.x), norm(state_.y));
  const double ratio = distance(state_.y, state_.previous_y) / pull() / (residual_ / size);
  if (ratio < 0.1 || ratio > 10) rescale(std::clamp(std::sqrt(ratio), 0.1, 10.0));
}

Attempt::Ending Attempt::approach_convex(double& alpha, std::int64_t most_steps, bool report_stall) {
  begin(Goal::nearest, alpha, true);
  const double tolerance = verifier_.tolerance();
  const bool is_cheap = space_.cost() < policy::cheap_step;
  Ending ending = Ending::out_of_steps;
  StallCounter stall;
  double next_check = std::numeric_limits<double>::infinity();
  for (std::int64_t steps = 1; steps <= most_steps && advance(); ++steps) {
    // A cost that falls without end drives y so far out that any residual would pass for rounding.
    if (finds_ray(steps)) return Ending::unbounded;
    // Where steps cost nothing, go on to the last digit.
    const bool is_free = is_cheap && steps < std::min(most_steps, policy::free_steps);
    if (residual_ <= std::max(std::min(is_free ? 0 : enough(steps), next_check), rounding())) {
      if (check()) {
        best_ = latest_;  // An earlier point can be nearer only by using up the tolerance.
        best_.is_optimal = true;
        return Ending::converged;
      }
      if (residual_ <= rounding()) break;
      next_check = residual_ * std::max(0.01, tolerance / latest_.worst / 2);
    }
    if (report_stall && stall.age(residual_, steps) >= policy::convex_patience) {
      ending = Ending::stalled;
      break;
    }
    if (is_adaptive() && steps % policy::balance_interval == 0 && steps <= policy::last_balance) balance();
  }
  alpha = sizes_.alpha;
  check();
  return ending;
}

void Attempt::approach_nonconvex(double alpha, std::int64_t most_steps, bool accelerate) {
  begin(Goal::nearest, alpha, accelerate);
  // α has the units of a cost.
  const double unit = space_.is_plain() ? 1 : alpha;
  StallCounter stall;

  for (std::int64_t steps = 1; steps <= most_steps && advance(); ++steps) {
    if (residual_ <=
        verifier_.tolerance() * std::min(1.0, sizes_.alpha / unit * norm(state_.y)) / 10 + rounding())
      break;
    if (finds_ray(steps)) {
      // Nonconvex sets may each go on that way, but not together.
      if (check()) return;
      unbounded_entry_.reset();
    }
    if (steps % policy::check_interval == 0 && space_.cost() < policy::cheap_step) check();
    if (stall.age(residual_, steps) >= policy::descent_patience) {
      rescale(policy::descent_shrinkage);
      stall = {};
    }
  }
  check();
}

void Attempt::polish() {
  const auto most_steps = std::min<std::int64_t>(
      policy::most_polish_steps,
      allowance_.taken() / policy::reserve_divisor + std::llround(policy::polish_work / space_.cost()));
  // A cost's optimum is as exact as it gets, and these steps would take it off its bounds.
  if (best_.is_optimal && !space_.is_plain()) return;
  if (!best_.feasible || best_.worst <= 1e-14 * norm(best_.point) || most_steps < policy::check_interval)
    return;
  const std::int64_t before = allowance_.taken();
  start_at(best_.point);
  begin(Goal::feasible, policy::closing_alpha, true);
  StallCounter stall;
  for (std::int64_t steps = 1; steps <= most_steps && advance(); ++steps) {
    if (residual_ <= rounding() || stall.age(residual_, steps) >= policy::polish_patience) break;
  }
  if (allowance_.taken() == before) return;
  space_.compose(state_.y, latest_.point);
  verifier_.assess(latest_);
  if (latest_.feasible && latest_.worst < best_.worst) {
    latest_.is_optimal = best_.is_optimal;
    best_ = latest_;
  }
}

}  // namespace foursplit::detail::feasibility
