#include "feasibility/search/repairer.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "feasibility/system/presolve.hpp"

namespace foursplit::detail::feasibility {

Repairer::Repairer(const ProblemSpec& problem, const std::vector<Member>& members, const Cost* cost,
                   In weights, const FeasibilityOptions& options)
    : members_(&members),
      cost_(cost),
      weights_(weights),
      shape_(problem.shape),
      strategy_(options.strategy),
      tolerance_(options.run.tolerance.value_or(default_tolerance)),
      system_(members, shape_.size(), tolerance_),
      is_convex_(system_.is_convex) {
  if (strategy_ == Strategy::direct && (cost != nullptr || !weights.empty())) {
    fail_option("`strategy=direct` only looks for a feasible point, so it cannot {}; use `strategy=lifted`",
                cost != nullptr ? "minimize a cost" : "take `near_weights`");
  }
  if (options.fill == Fill::determinant) find_psd_set(problem);
  finder_ = make_finder(strategy_, system_);
  const std::int64_t affordable = cost != nullptr
                                      ? std::min(finder_->default_budget(), budget_for(cost->work() + 1))
                                      : finder_->default_budget();
  budget_ = options.run.max_iterations.value_or(affordable);
}

void Repairer::find_psd_set(const ProblemSpec& problem) {
  if (cost_ != nullptr || system_.has_soft_sets || !is_convex_) {
    fail_option(
        "`fill=determinant` is an objective of its own, and needs convex sets, none of them soft, and no "
        "cost");
  }
  for (std::size_t i = 0; i < problem.sets.size(); ++i) {
    const sets::SetSpec& spec = problem.sets[i].spec;
    if (spec.type != "psd" || !spec.on.is_whole()) continue;
    psd_set_ = i;
    if (const auto floor = spec.numbers.find("min_eigenvalue"); floor != spec.numbers.end())
      least_eigenvalue_ = floor->second.values.front();
    return;
  }
  fail_option("`fill=determinant` needs a 'psd' set on the whole matrix");
}

Candidate Repairer::repair(In near, bool keep_given, std::int64_t budget, Monitor& monitor) const {
  const std::int64_t end = monitor.iterations() + budget;
  const std::size_t holes = std::ranges::count_if(near, [](double value) { return std::isnan(value); });
  const Objective objective{cost_, holes == near.size() ? In() : near, weights_};
  Candidate candidate = search(objective, keep_given, budget, monitor);
  if (psd_set_ && holes > 0 && candidate.feasible)
    fill_by_determinant({cost_, near, weights_}, candidate, end - monitor.iterations(), monitor);
  Verifier verifier = system_.verifier;
  verifier.aim_at(objective);
  verifier.clear_negligible(candidate);
  return candidate;
}

Candidate Repairer::search(const Objective& objective, bool keep_given, std::int64_t budget,
                           Monitor& monitor) const {
  const In near = objective.near;
  if (keep_given && !near.empty()) return find_with_given(near, budget, monitor);
  const bool has_holes = std::ranges::any_of(near, [](double value) { return std::isnan(value); });
  if (!has_holes || is_convex_ || system_.has_soft_sets || cost_ != nullptr || budget < 4)
    return finder_->find({objective, budget}, monitor);
  // No point is nearer than one that keeps every given entry, and a search finds that more surely.
  const std::int64_t before = monitor.iterations();
  Candidate kept = find_with_given(near, budget / 2, monitor);
  if (kept.feasible) return kept;
  return finder_->find({objective, budget - (monitor.iterations() - before)}, monitor);
}

Candidate Repairer::find_with_given(In near, std::int64_t budget, Monitor& monitor) const {
  // First, since the first set that fixes an entry decides its value.
  std::vector<Member> members = {fixing(near)};
  members.insert(members.end(), members_->begin(), members_->end());
  Candidate candidate = make_finder(strategy_, System(std::move(members), shape_.size(), tolerance_))
                            ->find({{cost_}, budget}, monitor);
  candidate.distances.erase(candidate.distances.begin());
  return candidate;
}

/// Holds the given cells where the repair left them, and maximises the determinant over the others.
void Repairer::fill_by_determinant(const Objective& objective, Candidate& candidate, std::int64_t budget,
                                   Monitor& monitor) const {
  Vector held(objective.near.begin(), objective.near.end());
  const bool needs_repair = near_distance(candidate.point, objective.near) > tolerance_;
  for (std::size_t i = 0; i < held.size(); ++i) {
    // A cell stays as it was typed, unless a set or its mirror image says otherwise.
    const double mirrored = objective.near[i % shape_.rows * shape_.rows + i / shape_.rows];
    const bool is_overruled = system_.fixed_and_tied->is_fixed(i) || std::abs(mirrored - held[i]) > 0;
    if (!std::isnan(held[i]) && (needs_repair || is_overruled)) held[i] = candidate.point[i];
  }
  std::vector<Member> members = *members_;
  members[psd_set_.value_or(0)].barrier_floor = least_eigenvalue_;
  members.push_back(fixing(held));
  double trace = 0;
  for (std::size_t i = 0; i < shape_.rows; ++i) trace += candidate.point[i * shape_.rows + i];
  // The barrier's curvature is one over an eigenvalue squared.
  const double alpha = std::pow(trace / static_cast<double>(shape_.rows), 2) / 10;
  const Request request{.budget = std::min(budget, policy::most_determinant_steps),
                        .start = candidate.point,
                        .first_alpha = alpha};
  Candidate filled =
      make_lifted_finder(System(std::move(members), shape_.size(), tolerance_))->find(request, monitor);
  if (!filled.is_optimal) {
    candidate.kept_nearest_fill = true;
    return;
  }
  Verifier verifier = system_.verifier;
  verifier.aim_at(objective);
  verifier.assess(filled);
  candidate = std::move(filled);
}

Status Repairer::status_of(const Candidate& candidate, const Monitor& monitor) {
  if (candidate.feasible && (candidate.objective == 0 || candidate.is_optimal)) return Status::feasible;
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
