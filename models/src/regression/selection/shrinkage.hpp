#pragma once

#include <vector>

#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// The user's ridge and l1, or those of a fixed k.
Penalty given_penalty(const RegressionOptions& options);

/// The shrinkages worth comparing: the given one, a rising l1, then a rising ridge. What the user fixed
/// stays so.
std::vector<Penalty> candidate_penalties(const Problem& problem);

}  // namespace foursplit::detail::regression
