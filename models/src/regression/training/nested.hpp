#pragma once

#include <optional>
#include <vector>

#include "regression/data/fit_input.hpp"
#include "regression/model.hpp"
#include "samples/training/training_set.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::regression {

struct Nested {
  std::vector<double> predictors;  ///< Each row's η, row by row, unless the work was stopped.
  std::optional<Status> stopped;
};

/// Collective. Repeats fit_model() from `unfitted` without each of the outer folds, with its own means for
/// missing cells, and predicts that fold as `predict` would. Sets the nested errors of `model`, the fit on
/// all rows.
Nested validate_nested(const TrainingSet& set, const FitInput& input, const Model& unfitted, Model& model,
                       const Reducer& reducer, Monitor& monitor);

}  // namespace foursplit::detail::regression
