#include "feasibility/system/verifier.hpp"

#include <algorithm>
#include <cmath>

#include "feasibility/policy.hpp"

namespace foursplit::detail::feasibility {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

double infinite_if_nan(double distance) {
  return std::isnan(distance) ? std::numeric_limits<double>::infinity() : distance;
}

}  // namespace

bool Candidate::beats(const Candidate& other) const {
  if (point.empty() || other.point.empty()) return !point.empty();
  if (feasible != other.feasible) return feasible;
  if (feasible && (unbounded_entry || other.unbounded_entry)) return !other.unbounded_entry;
  return feasible ? objective < other.objective : worst < other.worst;
}

void Verifier::make_exact(Out point) {
  for (Member& member : members_) {
    if (member.weight || member.geometry() != Geometry::box) continue;
    nearest_.resize(member.size(point.size()));
    member.projector->project(member.part_of(point, part_), nearest_);
    member.write(nearest_, point);
  }
  fixed_and_tied_->apply(point);
}

void Verifier::assess(Candidate& candidate) {
  // Even after an overflow the answer is a point of numbers.
  if (!std::isfinite(norm(candidate.point))) std::ranges::fill(candidate.point, 0.0);
  make_exact(candidate.point);
  candidate.distances.assign(members_.size(), unknown);
  candidate.worst = 0;
  candidate.feasible = false;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    if (member.weight) continue;
    const In part = member.part_of(candidate.point, part_);
    std::optional<double> bound = member.projector->distance_bound(part);
    if (!bound) bound = candidate.distances[i] = infinite_if_nan(member.projector->distance(part));
    candidate.worst = std::max(candidate.worst, *bound);
  }
  if (candidate.worst <= tolerance_) complete(candidate);
}

void Verifier::complete(Candidate& candidate) {
  candidate.worst = 0;
  candidate.objective = objective_.value(candidate.point);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    double& distance = candidate.distances[i];
    if (std::isnan(distance)) {
      distance = infinite_if_nan(member.projector->distance(member.part_of(candidate.point, part_)));
    }
    if (member.weight) {
      candidate.objective += *member.weight * distance * distance / 2;
    } else {
      candidate.worst = std::max(candidate.worst, distance);
    }
  }
  candidate.feasible = candidate.worst <= tolerance_ && !fixed_and_tied_->contradict();
}

void Verifier::clear_negligible(Candidate& candidate) {
  if (!candidate.feasible) return;
  double largest = 0;
  for (const double value : candidate.point) largest = std::max(largest, std::abs(value));
  const double negligible = std::min(policy::negligible_entry * largest, tolerance_);
  std::optional<Candidate> cleared;
  for (std::size_t i = 0; i < candidate.point.size(); ++i) {
    const double value = candidate.point[i];
    const bool was_given =
        !objective_.near.empty() && std::abs(objective_.near[i] - value) < std::abs(value) / 2;
    if (value == 0 || std::abs(value) > negligible || was_given) continue;
    if (!cleared) cleared = candidate;
    cleared->point[i] = 0;
  }
  if (!cleared) return;
  assess(*cleared);
  if (cleared->feasible) candidate = std::move(*cleared);
}

std::optional<Index> Verifier::runaway_entry(In direction) const {
  if (!objective_.falls_along(direction)) return std::nullopt;
  // So far out that every number of the sets is rounding.
  constexpr double reach = 1e20 * sets::largest_number;
  Vector far(direction.size()), scratch;
  combine(far, reach, direction, 0, direction);
  const bool all_go_on = std::ranges::all_of(members_, [&](Member member) {
    const In part = member.part_of(far, scratch);
    const std::optional<double> bound = member.projector->distance_bound(part);
    return (bound ? *bound : member.projector->distance(part)) <= 1e-11 * reach;
  });
  if (!all_go_on) return std::nullopt;
  return std::ranges::max_element(direction, {}, [](double value) { return std::abs(value); }) -
         direction.begin();
}

}  // namespace foursplit::detail::feasibility
