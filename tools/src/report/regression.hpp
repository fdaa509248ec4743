#pragma once

#include <optional>
#include <string>
#include <vector>

#include "foursplit/regression_predictions.hpp"
#include "report/page.hpp"

namespace foursplit {
class SparseRegression;
}

namespace foursplit::cli {

/// Adds the model's sections, with one on the data if there is any, and returns the warnings about that.
std::vector<std::string> report_regression(const SparseRegression& model,
                                           const std::optional<SampleSource>& data,
                                           const RegressionPredictOptions& options, Page& page);

}  // namespace foursplit::cli
