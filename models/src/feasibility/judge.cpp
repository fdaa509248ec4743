#include "feasibility/judge.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail::feasibility {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

double infinite_if_nan(double distance) {
  return std::isnan(distance) ? std::numeric_limits<double>::infinity() : distance;
}

}  // namespace

bool Finding::beats(const Finding& other) const {
  if (point.empty() || other.point.empty()) return !point.empty();
  if (feasible != other.feasible) return feasible;
  return feasible ? objective < other.objective : worst < other.worst;
}

void Judge::make_exact(Out point) {
  for (Member& member : members_) {
    if (member.weight || member.geometry() != Geometry::box) continue;
    nearest_.resize(member.size(point.size()));
    member.projector->project(member.part_of(point, part_), nearest_);
    member.write(nearest_, point);
  }
  pins_->apply(point);
}

void Judge::assess(Finding& finding) {
  // Even after an overflow the answer is a point of numbers.
  if (!std::isfinite(norm(finding.point))) std::ranges::fill(finding.point, 0.0);
  make_exact(finding.point);
  finding.distances.assign(members_.size(), unknown);
  finding.worst = 0;
  finding.feasible = false;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    if (member.weight) continue;
    const In part = member.part_of(finding.point, part_);
    std::optional<double> bound = member.projector->distance_bound(part);
    if (!bound) bound = finding.distances[i] = infinite_if_nan(member.projector->distance(part));
    finding.worst = std::max(finding.worst, *bound);
  }
  if (finding.worst <= tolerance_) complete(finding);
}

void Judge::complete(Finding& finding) {
  finding.worst = 0;
  finding.objective = std::pow(near_distance(finding.point, near_), 2) / 2;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    double& distance = finding.distances[i];
    if (std::isnan(distance)) {
      distance = infinite_if_nan(member.projector->distance(member.part_of(finding.point, part_)));
    }
    if (member.weight) {
      finding.objective += *member.weight * distance * distance / 2;
    } else {
      finding.worst = std::max(finding.worst, distance);
    }
  }
  finding.feasible = finding.worst <= tolerance_ && !pins_->contradict();
}

double near_distance(In point, In near) {
  double squares = 0;
  for (std::size_t i = 0; i < near.size(); ++i) {
    if (!std::isnan(near[i])) squares += (point[i] - near[i]) * (point[i] - near[i]);
  }
  return std::sqrt(squares);
}

}  // namespace foursplit::detail::feasibility
