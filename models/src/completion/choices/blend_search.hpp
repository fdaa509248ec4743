#pragma once

#include "completion/choices/holdout.hpp"

namespace foursplit::detail::completion {

/// Weights with a sum near 1 for the folds' fitted parts. The best point of a grid is partly luck, so this is
/// the mean of all points, each weighed by how plausibly it is the best.
Blend search_blend(const std::vector<ChoiceFold>& folds, bool keeps_neighbours);

}  // namespace foursplit::detail::completion
