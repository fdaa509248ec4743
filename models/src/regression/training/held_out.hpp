#pragma once

#include <vector>

#include "foursplit/regression_predictions.hpp"
#include "regression/model.hpp"
#include "regression/training/fit_data.hpp"

/// What is kept of the held-out predictions. Both functions are collective, and take those of the set's rows.
namespace foursplit::detail::regression {

/// Rising, and evenly spaced in weight. Empty unless the model can have intervals.
std::vector<double> residual_quantiles(const Model& model, const TrainingSet& set, const FitData& data,
                                       const RegressionPredictions& held_out, const Reducer& reducer);

/// Those of all processes, with NaN for each row of the samples that took no part in the fit.
RegressionPredictions for_every_sample(const Samples& samples, const TrainingSet& set,
                                       const RegressionPredictions& held_out, const Reducer& reducer);

}  // namespace foursplit::detail::regression
