#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "feasibility/policy.hpp"
#include "feasibility/search/attempt.hpp"
#include "feasibility/search/finder.hpp"
#include "feasibility/system/presolve.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// Term `index` of 1, 1, 2, 1, 1, 2, 4, …, which is within a logarithm of the best restart schedule
/// whatever the problem (Luby, Sinclair and Zuckerman).
std::int64_t luby(std::size_t index) {
  std::size_t position = index + 1;
  while (!std::has_single_bit(position + 1)) position -= std::bit_floor(position) - 1;
  return static_cast<std::int64_t>(position + 1) / 2;
}

class LiftedFinder final : public Finder {
 public:
  LiftedFinder(System system, const Presolved& presolved)
      : system_(std::move(system)), space_(presolved.members, presolved.fixed_and_tied) {
    double log_weights = 0;
    double count = 0;
    for (const Member& member : system_.members) {
      if (!member.weight && member.geometry() == Geometry::discrete) schedule_ = policy::discrete_schedule;
      if (!member.weight) continue;
      log_weights += std::log(*member.weight);
      ++count;
    }
    soft_alpha_ = count > 0 ? std::exp(-log_weights / count) : 1;
    // Sets that plainly contradict each other leave nothing to search for but a decent point.
    is_hopeless_ = presolved.is_impossible || space_.conflict() > 1e3 * system_.verifier.tolerance();
  }

  std::int64_t default_budget() const override { return budget_for(space_.cost()); }

  Candidate find(In near, std::int64_t budget, Monitor& monitor) const override {
    Request request{near, space_, system_.verifier, budget,
                    static_cast<std::uint64_t>(monitor.options().seed)};
    request.space.aim_at(near);
    request.verifier.aim_at(near);
    request.has_objective = system_.has_soft_sets || !near.empty();
    RestartPlan plan{.budget = is_hopeless_ ? std::min(budget, policy::hopeless_steps) : budget};
    if (system_.is_convex) {
      plan.most_attempts = 1;
    } else {
      request.noise = request.space.typical_entry();
      if (request.has_objective) plan.least_attempts = request.approaches = approach_count();
    }
    Candidate candidate = run_restarts(plan, monitor, [&](std::size_t index, Allowance& allowance) {
      Attempt attempt(request.space, request.verifier, allowance);
      attempt.start_at(near);
      if (system_.is_convex) {
        solve_convex(request, attempt, allowance);
      } else {
        try_nonconvex(request, index, attempt);
      }
      attempt.polish();
      return attempt.finish();
    });
    request.verifier.complete(candidate);
    if (system_.is_convex) restore_given(request, candidate);
    return candidate;
  }

 private:
  struct Request {
    In near;
    ProductSpace space;
    Verifier verifier;
    std::int64_t budget;
    std::uint64_t seed;
    bool has_objective = false;
    double noise = 0;
    std::size_t approaches = 0;  ///< The first attempts, which minimise the objective before they search.
  };

  std::size_t approach_count() const {
    return std::llround(std::clamp(policy::descent_work / space_.cost(), 1.0, policy::most_descents));
  }

  /// Where only rounding separates the answer from the near point, gives back the very numbers of that.
  static void restore_given(Request& request, Candidate& candidate) {
    const double rounding = 1e-13 * norm(candidate.point);
    if (request.near.empty() || !candidate.feasible ||
        near_distance(candidate.point, request.near) > rounding)
      return;
    Candidate restored = candidate;
    for (std::size_t i = 0; i < request.near.size(); ++i) {
      if (!std::isnan(request.near[i])) restored.point[i] = request.near[i];
    }
    request.verifier.assess(restored);
    if (restored.feasible) candidate = std::move(restored);
  }

  void solve_convex(const Request& request, Attempt& attempt, Allowance& allowance) const {
    if (request.has_objective && !is_hopeless_) {
      const std::int64_t share = request.budget - request.budget / policy::reserve_divisor;
      double alpha = soft_alpha_;
      Attempt::Ending ending = attempt.approach_convex(alpha, share, true);
      if (ending == Attempt::Ending::stalled) {
        // Either progress is slow or the sets do not meet, and without the objective that shows quickly.
        Attempt probe(request.space, request.verifier, allowance);
        probe.start_at(request.near);
        const bool may_meet = probe.close_in(request.budget / policy::reserve_divisor);
        probe.consider_compromise();
        attempt.consider(probe.best());
        if (!may_meet) return;
        ending = attempt.approach_convex(alpha, share - allowance.taken(), false);
      }
      if (ending == Attempt::Ending::converged) return;
      attempt.start_at_latest();
    }
    attempt.close_in(request.budget);
    if (!attempt.best().feasible) attempt.consider_compromise();
  }

  void try_nonconvex(const Request& request, std::size_t index, Attempt& attempt) const {
    Random random(request.seed, index);
    // Around a near point the noise starts at nothing, and grows as attempts go by.
    const double share =
        request.near.empty() ? 1 : std::min(1.0, policy::noise_growth * static_cast<double>(index));
    attempt.scatter(share * request.noise, random);
    if (index < request.approaches) {
      const std::int64_t most_steps = std::min(policy::most_descent_steps, request.budget / 2);
      attempt.approach_nonconvex(soft_alpha_, most_steps);
      if (attempt.is_at_feasible_point()) return;
      attempt.start_at_latest();
    }
    if (schedule_.closing_steps > 0 && index % 4 == 0) {
      attempt.close_in(schedule_.closing_steps);
      if (attempt.best().feasible) return;
    }
    attempt.search(schedule_.alphas.at(index % 4), schedule_.patience * luby(index / 2));
  }

  System system_;
  ProductSpace space_;
  policy::Schedule schedule_ = policy::continuous_schedule;
  double soft_alpha_ = 1;
  bool is_hopeless_ = false;
};

}  // namespace

std::unique_ptr<Finder> make_lifted_finder(System system) {
  const Presolved presolved = presolve(system.members, system.fixed_and_tied);
  return std::make_unique<LiftedFinder>(std::move(system), presolved);
}

}  // namespace foursplit::detail::feasibility
