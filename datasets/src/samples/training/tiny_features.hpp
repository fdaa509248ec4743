#pragma once

#include <string>
#include <vector>

#include "samples/training/training_set.hpp"

namespace foursplit::detail {

/// Collective. Names the features that are not 0, but so small that a fit's squares of them may be.
void warn_of_tiny_features(const TrainingSet& set, const Reducer& reducer,
                           std::vector<std::string>& warnings);

}  // namespace foursplit::detail
