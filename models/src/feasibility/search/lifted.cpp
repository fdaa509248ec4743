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

  Candidate find(const Request& given, Monitor& monitor) const override {
    Setup request{given, space_, system_.verifier, static_cast<std::uint64_t>(monitor.options().seed)};
    prepare(request);
    RestartPlan plan{.budget =
                         is_hopeless_ ? std::min(request.budget, policy::hopeless_steps) : request.budget};
    if (system_.is_convex) plan.most_attempts = 1;
    if (request.approaches > 0) plan.least_attempts = request.approaches;
    Candidate candidate = run_restarts(plan, monitor, [&](std::size_t index, Allowance& allowance) {
      Attempt attempt(request.space, request.verifier, allowance);
      attempt.start_at(request.start);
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
  struct Setup : Request {
    ProductSpace space;
    Verifier verifier;
    std::uint64_t seed;
    bool has_objective = false;
    double noise = 0;
    std::size_t approaches = 0;  ///< The first attempts, which minimise the objective before they search.
  };

  void prepare(Setup& request) const {
    const Objective& objective = request.objective;
    request.space.aim_at(objective);
    request.verifier.aim_at(objective);
    request.has_objective = system_.has_soft_sets || !objective.is_empty();
    if (request.start.empty()) request.start = objective.near;
    if (!system_.is_convex || !objective.is_plain()) request.noise = request.space.typical_entry();
    if (request.first_alpha == 0) {
      request.first_alpha = objective.is_plain() ? soft_alpha_
                                                 : objective.natural_step(
                                                       system_.size, request.noise * std::sqrt(system_.size));
    }
    if (system_.is_convex || !request.has_objective) return;
    request.approaches =
        request.is_brief
            ? policy::brief_descents
            : std::llround(std::clamp(policy::descent_work / space_.cost(), 1.0, policy::most_descents));
  }

  /// Where only rounding separates the answer from the near point, gives back the very numbers of that.
  static void restore_given(Setup& request, Candidate& candidate) {
    const In near = request.objective.near;
    const double rounding = 1e-13 * norm(candidate.point);
    if (near.empty() || !candidate.feasible || near_distance(candidate.point, near) > rounding) return;
    Candidate restored = candidate;
    for (std::size_t i = 0; i < near.size(); ++i) {
      if (!std::isnan(near[i])) restored.point[i] = near[i];
    }
    request.verifier.assess(restored);
    if (restored.feasible) candidate = std::move(restored);
  }

  void solve_convex(const Setup& request, Attempt& attempt, Allowance& allowance) const {
    if (request.has_objective && !is_hopeless_) {
      const std::int64_t share = request.budget - request.budget / policy::reserve_divisor;
      double alpha = request.first_alpha;
      Attempt::Ending ending = attempt.approach_convex(alpha, share, true);
      if (ending == Attempt::Ending::stalled) {
        // Either progress is slow or the sets do not meet, and without the objective that shows quickly.
        Attempt probe(request.space, request.verifier, allowance);
        probe.start_at(request.start);
        const bool may_meet = probe.close_in(request.budget / policy::reserve_divisor);
        probe.consider_compromise();
        attempt.consider(probe.best());
        if (!may_meet) return;
        ending = attempt.approach_convex(alpha, share - allowance.taken(), false);
      }
      if (ending == Attempt::Ending::converged) return;
      // A ray counts only if there is a feasible point, which is easier to find where the numbers are small.
      if (ending == Attempt::Ending::unbounded) {
        attempt.start_at(request.start);
      } else {
        attempt.start_at_latest();
      }
    }
    attempt.close_in(request.budget);
    if (!attempt.best().feasible) attempt.consider_compromise();
  }

  void try_nonconvex(const Setup& request, std::size_t index, Attempt& attempt) const {
    Random random(request.seed, index);
    // With an objective the noise starts at nothing, and grows as attempts go by.
    const double share =
        request.objective.is_empty() ? 1 : std::min(1.0, policy::noise_growth * static_cast<double>(index));
    attempt.scatter(share * request.noise, random);
    if (index < request.approaches) {
      const std::int64_t most_steps = std::min(
          request.is_brief ? policy::brief_descent_steps : policy::most_descent_steps, request.budget / 2);
      attempt.approach_nonconvex(request.first_alpha, most_steps, !request.is_brief);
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
