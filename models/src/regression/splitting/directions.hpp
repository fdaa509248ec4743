#pragma once

#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// The loss's model around its base, with one variable for each group: how far all of the group's
/// coefficients move along their steepest descent. It is small however wide the groups are, and however many
/// the outputs.
Quadratic along_steepest_directions(Problem& problem, const Groups& set);

}  // namespace foursplit::detail::regression
