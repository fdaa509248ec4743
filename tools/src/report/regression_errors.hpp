#pragma once

#include <string>
#include <vector>

#include "foursplit/regression_predictions.hpp"
#include "report/curves.hpp"
#include "report/page.hpp"
#include "report/survival.hpp"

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
  void draw_numbers(Page& page) const;
  void draw_classifier(Page& page);

  std::vector<std::string> classes_;
  std::vector<std::size_t> drawn_classes_;
  std::vector<std::vector<RankedRow>> ranked_;  ///< For each of those.
  std::vector<std::string> targets_;
  std::vector<Scatter> scatters_;  ///< For the first few of those.
  std::vector<SurvivalRow> times_;
};

}  // namespace foursplit::cli
