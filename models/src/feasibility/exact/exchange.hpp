#pragma once

#include <optional>

#include "feasibility/exact/program.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::feasibility {

/// Improves a feasible point of a complete program by a tabu search over patterns: each move changes one
/// entry's part of its domain, or two, and is refitted exactly. `effort` scales its patience and its work.
/// Entries within `tolerance` of 0 start there. Returns nothing if the start's own pattern could not be
/// refitted.
std::optional<Vector> exchange(const Program& program, const Objective& objective, In start, double tolerance,
                               double effort, const Monitor& monitor);

}  // namespace foursplit::detail::feasibility
