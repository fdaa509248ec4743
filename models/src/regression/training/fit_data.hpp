#pragma once

#include <vector>

#include "regression/data/fit_input.hpp"
#include "regression/model.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail::regression {

/// What the fitter takes besides the features: the set's targets as numbers, and the options' names as
/// columns.
class FitData {
 public:
  /// Collective. Gives the model its classes, and the groups and bounds that its options have in files. The
  /// set must outlive the data.
  FitData(const TrainingSet& set, Model& model, const Reducer& reducer);

  /// It points into the data and the set.
  FitInput input() const;
  /// As prediction reads them: a class's place, or the number before any logarithm. Several targets
  /// lie one after the other.
  const std::vector<double>& plain_targets() const { return plain_targets_; }

 private:
  const TrainingSet& set_;
  std::vector<double> plain_targets_;
  std::vector<double> targets_;  ///< Empty if they are the plain ones.
  std::size_t classes_;
  std::vector<double> weights_;  ///< Empty if they are the set's.
  std::vector<Index> groups_;
  std::vector<Index> always_;
  std::vector<Bounds> bounds_;
};

}  // namespace foursplit::detail::regression
