#pragma once

#include <optional>

#include "feasibility/exact/program.hpp"

namespace foursplit::detail::feasibility {

/// The unit vector along which a cost falls fastest, among those that the program's rows, ellipsoids and hull
/// allow without end and that leave the objective no curvature. It may be mere rounding, so verify it.
std::optional<Vector> steepest_ray(const Program& program, const Objective& objective);

}  // namespace foursplit::detail::feasibility
