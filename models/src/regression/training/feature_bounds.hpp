#pragma once

#include <vector>

#include "regression/model.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail::regression {

/// Collective. Each feature's limits, or nothing if the options name no feature's. What a file of bounds says
/// goes into the model's options.
std::vector<Bounds> find_bounds(const TrainingSet& set, Model& model, const Reducer& reducer);

}  // namespace foursplit::detail::regression
