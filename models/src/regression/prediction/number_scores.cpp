#include "regression/prediction/number_scores.hpp"

#include <cmath>

#include "regression/losses/family.hpp"

namespace foursplit::detail::regression {

void NumberScores::add(double target, double predicted, double weight) {
  weight_ += weight;
  const double error = target - predicted;
  squared_error_ += weight * error * error;
  absolute_error_ += weight * std::abs(error);
  const double step = target - target_mean_;
  target_mean_ += step * (weight / weight_);
  target_spread_ += weight * step * (target - target_mean_);
  if (const auto row_score = family_of(model_.options.loss).row_score)
    own_score_ += weight * row_score(target, predicted, model_.options);
}

Facts NumberScores::results() const {
  const double perfect_or_not = squared_error_ == 0 ? 1 : 0;  // Constant targets leave nothing to explain.
  Facts results = {{"rmse", std::sqrt(squared_error_ / weight_)},
                   {"mae", absolute_error_ / weight_},
                   {"r2", target_spread_ > 0 ? 1 - squared_error_ / target_spread_ : perfect_or_not}};
  const LossFamily& family = family_of(model_.options.loss);
  if (family.row_score != nullptr) results.add(family.score_name, own_score_ / weight_);
  return results;
}

}  // namespace foursplit::detail::regression
