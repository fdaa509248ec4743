#pragma once

#include <optional>
#include <string>

#include "foursplit/regression_predictions.hpp"
#include "regression/model.hpp"

/// Prediction intervals from the quantiles of held-out residuals.
namespace foursplit::detail::regression {

/// Whether the model predicts one number in its target's units.
bool can_have_intervals(const Model& model);

/// A residual on a scale on which its spread should not depend on the prediction. Both arguments are in the
/// target's units.
double scaled_residual(const Model& model, double target, double prediction);

/// Throws an OptionError unless the model has intervals at this level.
void require_intervals(const Model& model, double level);
/// If the level is beyond what the residuals can tell.
std::optional<std::string> interval_warning(const Model& model, double level);
/// Sets `lower` and `upper` around the values.
void add_intervals(const Model& model, double level, RegressionPredictions& predictions);

}  // namespace foursplit::detail::regression
