#pragma once

#include "foursplit/regression_predictions.hpp"
#include "regression/model.hpp"

namespace foursplit::detail::regression {

/// Reads the data once, and shows each batch to `visit`, if there is one. Rows without a target are passed
/// over. Throws if no row can be scored.
RegressionEvaluation evaluate(const Model& model, const SampleSource& source,
                              const RegressionPredictOptions& options,
                              const RegressionPredictionsCallback& visit);

}  // namespace foursplit::detail::regression
