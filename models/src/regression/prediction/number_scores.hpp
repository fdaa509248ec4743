#pragma once

#include "foursplit/facts.hpp"
#include "regression/model.hpp"

namespace foursplit::detail::regression {

/// The errors of predictions of one numeric target.
class NumberScores {
 public:
  /// The model must outlive it.
  explicit NumberScores(const Model& model) : model_(model) {}

  void add(double target, double predicted, double weight);
  /// rmse, mae and r2, and the loss's own score if it has one.
  Facts results() const;

 private:
  const Model& model_;
  double weight_ = 0;
  double squared_error_ = 0;
  double absolute_error_ = 0;
  double target_mean_ = 0;
  double target_spread_ = 0;  ///< The sum of squares around that mean.
  double own_score_ = 0;
};

}  // namespace foursplit::detail::regression
