#include "feasibility/system/objective.hpp"

namespace foursplit::detail::feasibility {

double Objective::value(In point) const {
  return std::pow(near_distance(point, near, weights), 2) / 2 + (cost != nullptr ? cost->value(point) : 0);
}

double Objective::slope(std::size_t j) const {
  return (pull(j) > 0 ? -pull(j) * near[j] : 0) + (cost != nullptr ? cost->slopes()[j] : 0);
}

double Objective::natural_step(std::size_t size, double length) const {
  double logarithms = 0;
  double count = 0;
  for (std::size_t j = 0; j < size; ++j) {
    if (curvature(j) == 0) continue;
    logarithms += std::log(curvature(j));
    ++count;
  }
  double stiffness = count > 0 ? std::exp(logarithms / count) : 0;
  if (cost != nullptr) stiffness += cost->mean_curvature() + norm(cost->slopes()) / length;
  return stiffness > 0 ? 1 / stiffness : 1;
}

bool Objective::falls_along(In direction) const {
  if (cost == nullptr || !(dot(cost->linear(), direction) < -1e-7 * norm(cost->linear()))) return false;
  for (std::size_t j = 0; j < direction.size(); ++j) {
    if (curvature(j) > 0 && std::abs(direction[j]) > 1e-9) return false;
  }
  return cost->curvature_along(direction) <= 1e-16 * cost->largest_curvature();
}

double near_distance(In point, In near, In weights) {
  double squares = 0;
  for (std::size_t i = 0; i < near.size(); ++i) {
    if (!std::isnan(near[i]))
      squares += (weights.empty() ? 1 : weights[i]) * (point[i] - near[i]) * (point[i] - near[i]);
  }
  return std::sqrt(squares);
}

}  // namespace foursplit::detail::feasibility
