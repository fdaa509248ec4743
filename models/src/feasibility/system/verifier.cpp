#include "feasibility/system/verifier.hpp"

#include <algorithm>
#include <cmath>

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
  candidate.objective = std::pow(near_distance(candidate.point, near_), 2) / 2;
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

double near_distance(In point, In near) {
  double squares = 0;
  for (std::size_t i = 0; i < near.size(); ++i) {
    if (!std::isnan(near[i])) squares += (point[i] - near[i]) * (point[i] - near[i]);
  }
  return std::sqrt(squares);
}

}  // namespace foursplit::detail::feasibility
