#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "report/completion.hpp"
#include "report/feasibility.hpp"
#include "report/regression.hpp"

namespace foursplit::cli {

struct HtmlReport {
  std::string html;
  std::vector<std::string> warnings;  ///< About the data.
};

/// A model's whole page, with a section on the data if there is any.
HtmlReport report_of(const SparseRegression& model, const std::optional<SampleSource>& data,
                     const RegressionPredictOptions& options, std::string_view subtitle);
HtmlReport report_of(const MatrixCompletion& model, const std::optional<CompletionTest>& test,
                     std::string_view subtitle);
HtmlReport report_of(const Feasibility& model, const std::optional<FeasibilityTest>& test,
                     std::string_view subtitle);

}  // namespace foursplit::cli
