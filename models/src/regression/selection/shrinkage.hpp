#pragma once

#include <vector>

#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// Turns shares into penalties, so that a choice follows the units of the weights, the targets and the
/// columns. What the user fixed stays so.
class PenaltyScale {
 public:
  explicit PenaltyScale(Problem& problem);

  /// The l1 at which the first feature enters.
  double largest_l1() const { return largest_l1_; }
  /// The slope that the luckiest column would reach if all of them were noise.
  double noise_l1() const { return noise_l1_; }
  /// The loss's curvature along a typical column.
  double curvature() const { return curvature_; }
  /// The ridge that weighs as much as this l1, on a coefficient that explains the whole target.
  double ridge_like(double l1) const { return l1 * ridge_per_l1_; }

  /// With two digits in the loss's unit: easy to give back, and the same whatever the order of the sums.
  Penalty penalty(double ridge, double l1) const;

 private:
  const RegressionOptions& options_;
  Penalty given_;
  double unit_;
  double largest_l1_;
  double noise_l1_;
  double curvature_;
  double ridge_per_l1_;
};

/// The penalties to compare at a fixed k: the given one, a rising l1, then a rising ridge.
std::vector<Penalty> fixed_k_penalties(Problem& problem);

/// Whether a classifier with this loss and so many coefficients nearly separates its classes.
bool nearly_separates(const Problem& problem, double loss, std::size_t coefficients);

}  // namespace foursplit::detail::regression
