#pragma once

#include <string>
#include <vector>

#include "regression/fit.hpp"
#include "regression/model.hpp"
#include "regression/training/fit_data.hpp"

/// Warnings of what fools a fit or its validation. Both functions are collective.
namespace foursplit::detail::regression {

/// Throws for an offset that overflows.
std::vector<std::string> cautions_before_fit(const TrainingSet& set, const FitData& data, const Model& model,
                                             const Reducer& reducer);

std::vector<std::string> cautions_after_fit(const TrainingSet& set, const FitData& data, const Model& model,
                                            const Fit& fit, const Reducer& reducer);

}  // namespace foursplit::detail::regression
