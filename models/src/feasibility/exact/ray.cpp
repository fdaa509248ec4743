#include "feasibility/exact/ray.hpp"

#include <cmath>

#include "sets/types/linear.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// Seen from far away, every finite side is 0.
Bounds from_afar(Bounds range) {
  return {std::isinf(range.lower) ? range.lower : 0, std::isinf(range.upper) ? range.upper : 0};
}

sets::RangedRows recession_cone(const Program& program, const Objective& objective) {
  const std::size_t n = program.size();
  sets::RangedRows cone(n);
  const std::vector<Bounds> hull = program.hull();
  for (Index j = 0; j < n; ++j) {
    cone.rows.add(j, 1);
    cone.end_row(objective.curvature(j) > 0 ? Bounds{0, 0} : from_afar(hull[j]));
  }
  for (std::size_t row = 0; row < program.rows.size(); ++row) {
    cone.rows.add_row(program.rows.rows, row, 1);
    cone.end_row(from_afar(program.rows.range(row)));
  }
  for (const Program::Ellipsoid& ellipsoid : program.ellipsoids) {
    for (std::size_t row = 0; row < ellipsoid.rows.size(); ++row) {
      cone.rows.add_row(ellipsoid.rows, row, 1);
      cone.end_row({0, 0});
    }
  }
  const In factor = objective.cost->factor();
  for (std::size_t start = 0; start < factor.size(); start += n) {
    for (Index j = 0; j < n; ++j) cone.rows.add(j, factor[start + j]);
    cone.end_row({0, 0});
  }
  cone.rows.normalize();
  return cone;
}

}  // namespace

std::optional<Vector> steepest_ray(const Program& program, const Objective& objective) {
  if (objective.cost == nullptr || norm(objective.cost->linear()) == 0 ||
      objective.cost->targets().size() == program.size())
    return std::nullopt;
  const In slopes = objective.cost->linear();
  Vector downhill(slopes.size()), ray(slopes.size());
  combine(downhill, -1 / norm(slopes), slopes, 0, slopes);
  sets::make_linear(recession_cone(program, objective))->project(downhill, ray);
  if (!(norm(ray) > 0)) return std::nullopt;
  combine(ray, 1 / norm(ray), ray, 0, ray);
  return ray;
}

}  // namespace foursplit::detail::feasibility
