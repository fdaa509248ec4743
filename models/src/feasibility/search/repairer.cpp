#include "feasibility/search/repairer.hpp"

#include <algorithm>
#include <cmath>

#include "feasibility/system/presolve.hpp"

namespace foursplit::detail::feasibility {

Repairer::Repairer(const std::vector<Member>& members, std::size_t size, const FeasibilityOptions& options)
    : members_(&members),
      size_(size),
      strategy_(options.strategy),
      tolerance_(options.run.tolerance.value_or(default_tolerance)) {
  System system(members, size, tolerance_);
  is_convex_ = system.is_convex;
  has_soft_sets_ = system.has_soft_sets;
  finder_ = make_finder(strategy_, std::move(system));
  budget_ = options.run.max_iterations.value_or(finder_->default_budget());
}

Candidate Repairer::repair(In near, bool keep_given, Monitor& monitor) const {
  const std::size_t holes = std::ranges::count_if(near, [](double value) { return std::isnan(value); });
  if (holes == near.size()) return finder_->find({}, budget_, monitor);
  if (keep_given) return find_with_given(near, budget_, monitor);
  if (holes == 0 || is_convex_ || has_soft_sets_ || budget_ < 4) return finder_->find(near, budget_, monitor);
  // No point is nearer than one that keeps every given entry, and a search finds that more surely.
  const std::int64_t before = monitor.iterations();
  Candidate kept = find_with_given(near, budget_ / 2, monitor);
  if (kept.feasible) return kept;
  return finder_->find(near, budget_ - (monitor.iterations() - before), monitor);
}

Candidate Repairer::find_with_given(In near, std::int64_t budget, Monitor& monitor) const {
  // First, since the first set that fixes an entry decides its value.
  std::vector<Member> members = {fixing(near)};
  members.insert(members.end(), members_->begin(), members_->end());
  Candidate candidate =
      make_finder(strategy_, System(std::move(members), size_, tolerance_))->find({}, budget, monitor);
  candidate.distances.erase(candidate.distances.begin());
  return candidate;
}

Status Repairer::status_of(const Candidate& candidate, const Monitor& monitor) {
  if (candidate.feasible && (candidate.objective == 0 || candidate.is_nearest)) return Status::feasible;
  return monitor.stop_reason().value_or(candidate.feasible ? Status::feasible : Status::not_found);
}

std::vector<double> measure(std::vector<Member>& members, In point) {
  std::vector<double> distances;
  distances.reserve(members.size());
  Vector part;
  for (Member& member : members) distances.push_back(member.projector->distance(member.part_of(point, part)));
  return distances;
}

}  // namespace foursplit::detail::feasibility
