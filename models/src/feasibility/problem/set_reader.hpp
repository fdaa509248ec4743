#pragma once

#include <vector>

#include "feasibility/problem/json_values.hpp"

namespace foursplit::detail::feasibility {

/// Reads the value of `sets`, for a problem that has its shape, names and near point.
std::vector<NamedSet> read_sets(const Facts& list, const ProblemSpec& problem, ValueReader& values);

}  // namespace foursplit::detail::feasibility
