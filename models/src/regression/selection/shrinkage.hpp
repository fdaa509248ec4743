#pragma once

#include <vector>

#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// The shrinkages worth comparing: the given one, a rising l1, then a rising ridge. What the user fixed
/// stays so.
std::vector<Penalty> candidate_penalties(const Problem& problem);

}  // namespace foursplit::detail::regression
