#pragma once

#include <string>
#include <vector>

#include "foursplit/facts.hpp"
#include "foursplit/regression_predictions.hpp"
#include "foursplit/selection.hpp"
#include "frame/output.hpp"

/// The tables that regression's commands write.
namespace foursplit::cli {

/// One line for each size: its errors, then a column for every feature that any size uses.
void write_path(const std::vector<std::string>& outputs, const std::vector<PathStep>& path, Output& output);

/// One line for each row, with no header.
class PredictionLines {
 public:
  /// A classifier's lines have its labels, or with `probabilities` the positive class's, or every class's.
  PredictionLines(const Facts& summary, bool probabilities);

  void write(const RegressionPredictions& batch, Output& output) const;

 private:
  void append_values(const RegressionPredictions& batch, std::size_t row, std::string& line) const;

  std::vector<std::string> labels_;  ///< Empty if numbers are written.
  std::optional<std::size_t> positive_;
};

}  // namespace foursplit::cli
