#pragma once

#include <span>
#include <vector>

#include "foursplit/regression_predictions.hpp"
#include "regression/model.hpp"
#include "regression/prediction/training_range.hpp"
#include "samples/prediction/batches.hpp"

namespace foursplit::detail::regression {

/// η, row by row, from a column for each of the schema's features. The offsets may be empty.
std::vector<double> linear_predictors(const Model& model, const MatrixView& features,
                                      std::span<const double> offsets);

/// The values, and a classifier's classes, that follow from η.
RegressionPredictions predictions_from(const Model& model, std::vector<double> predictors,
                                       std::optional<double> threshold = std::nullopt);

/// Turns batches into predictions, and remembers what was odd about them.
class Predictor {
 public:
  /// Throws an OptionError for options that do not suit the model, which must outlive the predictor.
  Predictor(const Model& model, RegressionPredictOptions options);

  /// η of these rows, clipped first if the model or the options say so.
  std::vector<double> predictors(const Batch& batch);
  RegressionPredictions predict(const Batch& batch);
  /// About all rows so far.
  std::vector<std::string> warnings(const std::string& source) const;

 private:
  const Model& model_;
  RegressionPredictOptions options_;
  RangeWatch range_watch_;
};

/// The name of the data, for messages.
std::string name_of(const SampleSource& source);

/// Finds the model's features in the data, and returns the warnings.
std::vector<std::string> for_each_batch(const SampleSource& source, const Model& model, const Wanted& wanted,
                                        FunctionRef<void(const Batch&)> consume);

}  // namespace foursplit::detail::regression
