#include <algorithm>
#include <cmath>
#include <limits>

#include "feasibility/exact/exchange.hpp"
#include "feasibility/exact/ray.hpp"
#include "feasibility/exact/refit.hpp"
#include "feasibility/search/finder.hpp"
#include "feasibility/system/presolve.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// The lifted strategy, with the exact methods that finish its work.
class Minimizer final : public Finder {
 public:
  explicit Minimizer(System system) : system_(system), lifted_(make_lifted_finder(std::move(system))) {}

  std::int64_t default_budget() const override { return lifted_->default_budget(); }

  Candidate find(const Request& request, Monitor& monitor) const override {
    if (request.objective.is_plain()) return find_plain(request, monitor);
    const Program program(system_.members, system_.size);
    return system_.is_convex ? minimize_convex(program, request, monitor)
                             : minimize_nonconvex(program, request, monitor);
  }

 private:
  Candidate measured(Vector point, const Objective& objective) const {
    Candidate candidate{.point = std::move(point)};
    Verifier verifier = system_.verifier;
    verifier.aim_at(objective);
    verifier.assess(candidate);
    verifier.complete(candidate);
    return candidate;
  }

  bool can_refit(const Program& program, const Objective& objective) const {
    return program.is_complete && program.other_convex.empty() &&
           Refit::is_affordable(program, objective, system_.size);
  }

  /// The optimum of a convex problem, if the active-set method reaches it from this point.
  std::optional<Candidate> refitted(const Program& program, const Objective& objective, Vector point) const {
    const std::vector<Bounds> ranges = program.hull();
    if (std::ranges::any_of(ranges, [](Bounds range) { return range.lower > range.upper; }))
      return std::nullopt;
    Vector pulls(program.ellipsoids.size(), 0.0);
    Refit refit(program, form_of(objective, system_.size), norm(point));
    if (refit.solve(ranges, point, pulls) != Refit::Outcome::solved) return std::nullopt;
    Candidate candidate = measured(std::move(point), objective);
    candidate.is_optimal = true;
    return candidate.feasible ? std::optional(std::move(candidate)) : std::nullopt;
  }

  /// Whether the cost falls without end from this point, which it then notes. Steps find a ray only slowly
  /// where it runs along many rows.
  bool note_ray(const Program& program, const Objective& objective, Candidate& found) const {
    if (found.unbounded_entry) return true;
    // The point and the ray may each have few nonzeros, but not together.
    if (!found.feasible || found.is_optimal || !program.is_complete || !program.counts.empty() ||
        !Refit::is_affordable(program, objective, system_.size))
      return false;
    Verifier verifier = system_.verifier;
    verifier.aim_at(objective);
    if (const std::optional<Vector> ray = steepest_ray(program, objective))
      found.unbounded_entry = verifier.runaway_entry(*ray);
    return found.unbounded_entry.has_value();
  }

  Candidate find_plain(const Request& request, Monitor& monitor) const {
    const std::int64_t before = monitor.iterations();
    Candidate found = lifted_->find(request, monitor);
    const bool seemed_apart = monitor.iterations() - before < request.budget && !monitor.stop_reason();
    if (found.feasible || !system_.is_convex || !seemed_apart ||
        system_.size > policy::most_exchanged_entries)
      return found;
    // Sets that meet far away, at a narrow angle, look as if they were apart.
    const Program program(system_.members, system_.size);
    if (!can_refit(program, request.objective)) return found;
    return refitted(program, request.objective, found.point).value_or(found);
  }

  /// Splitting is slow to find a degenerate corner, so it gets about the time that a refit would take.
  Candidate minimize_convex(const Program& program, Request request, Monitor& monitor) const {
    if (!can_refit(program, request.objective)) {
      Candidate found = lifted_->find(request, monitor);
      note_ray(program, request.objective, found);
      return found;
    }
    const std::int64_t end = monitor.iterations() + request.budget;
    request.budget =
        std::min(request.budget, policy::steps_before_refit + policy::steps_before_refit_per_entry *
                                                                  static_cast<std::int64_t>(system_.size));
    Candidate found = lifted_->find(request, monitor);
    if (found.is_optimal || monitor.stop_reason() || note_ray(program, request.objective, found))
      return found;
    if (std::optional<Candidate> exact = refitted(program, request.objective, found.point))
      return std::move(*exact);
    request.budget = end - monitor.iterations();
    if (request.budget < policy::steps_before_refit) return found;
    Candidate longer = lifted_->find(request, monitor);
    if (!found.feasible) note_ray(program, request.objective, longer);
    return longer.is_optimal || longer.beats(found) ? longer : found;
  }

  /// Searches with the discrete entries fixed that the relaxation's optimum puts at one of their values.
  Candidate round_relaxation(const Program& program, Request request, In relaxed, Monitor& monitor) const {
    const double tolerance = system_.verifier.tolerance();
    Vector settled(system_.size, std::numeric_limits<double>::quiet_NaN());
    for (std::size_t j = 0; j < settled.size(); ++j) {
      const std::optional<double> value =
          program.domains[j].is_discrete() ? program.domains[j].nearest(relaxed[j]) : std::nullopt;
      if (value && std::abs(*value - relaxed[j]) <= tolerance) settled[j] = *value;
    }
    std::vector<Member> members = system_.members;
    members.push_back(fixing(settled));
    request.budget = std::min(request.budget, policy::most_rounding_steps);
    Candidate found =
        make_lifted_finder(System(std::move(members), system_.size, tolerance))->find(request, monitor);
    return measured(std::move(found.point), request.objective);
  }

  Candidate minimize_nonconvex(const Program& program, Request request, Monitor& monitor) const {
    const Objective& objective = request.objective;
    const double tolerance = system_.verifier.tolerance();
    const double effort = static_cast<double>(request.budget) / static_cast<double>(default_budget());
    const std::int64_t end = monitor.iterations() + request.budget;
    const bool exchanges = program.is_complete && Refit::is_affordable(program, objective, 0);
    const std::vector<Bounds> hull = program.hull();
    Candidate best, relaxed;
    if (program.has_discrete_entries() && request.budget >= policy::steps_before_refit &&
        std::ranges::all_of(hull, [](Bounds range) { return range.lower <= range.upper; })) {
      Request part = request;
      part.budget /= policy::reserve_divisor;
      relaxed =
          Minimizer(System(program.relaxation(system_.members), system_.size, tolerance)).find(part, monitor);
      if (relaxed.feasible && !relaxed.unbounded_entry) {
        request.start = part.start = relaxed.point;
        best = round_relaxation(program, part, relaxed.point, monitor);
      }
      if (best.feasible && relaxed.is_optimal &&
          best.objective <= relaxed.objective + policy::closed_gap * std::abs(relaxed.objective)) {
        best.is_optimal = true;
        return best;
      }
    } else {
      request.is_brief = exchanges;
    }
    request.budget = (end - monitor.iterations()) / (best.feasible ? policy::reserve_divisor : 1);
    Candidate found = lifted_->find(request, monitor);
    if (found.beats(best)) best = std::move(found);
    if (!best.feasible || note_ray(program, objective, best) || !exchanges) return best;

    std::optional<Vector> improved = exchange(program, objective, best.point, tolerance, effort, monitor);
    if (!improved) return best;
    // The start can be lower only by using up the tolerance.
    Candidate exact = measured(std::move(*improved), objective);
    return exact.feasible ? exact : best;
  }

  System system_;
  std::unique_ptr<Finder> lifted_;
};

}  // namespace

std::unique_ptr<Finder> make_minimizer(System system) {
  return std::make_unique<Minimizer>(std::move(system));
}

}  // namespace foursplit::detail::feasibility
