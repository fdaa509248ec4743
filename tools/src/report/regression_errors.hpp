#pragma once

#include <string>
#include <vector>

#include "foursplit/regression_predictions.hpp"
#include "report/curves.hpp"
#include "report/page.hpp"

namespace foursplit::cli {

/// The pictures of a regression's errors, from one pass over the data.
class ErrorPictures {
 public:
  /// `summary` is the model's.
  explicit ErrorPictures(const Facts& summary);

  void add(const RegressionPredictions& batch);
  /// Adds the scores too.
  void draw(const RegressionEvaluation& evaluation, Page& page);

 private:
  void draw_classifier(Page& page);

  std::vector<std::string> classes_;
  std::vector<std::size_t> drawn_classes_;
  std::vector<std::vector<RankedRow>> ranked_;  ///< For each of those.
  Scatter scatter_;
};

}  // namespace foursplit::cli
