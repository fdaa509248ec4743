#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "foursplit/regression_options.hpp"

namespace foursplit::detail::regression {

class Data;
class LossFunction;

enum class TargetKind {
  numbers,
  classes,
  times,  ///< Each with an event, or else censored.
};

enum class TargetRange { any, nonnegative, positive };

/// How a prediction follows from η. With `logit` the outputs are scores, and the classes share their softmax.
enum class Link { identity, log, logit };

/// What holds of a loss whatever the rows: enough to check options, read targets, predict and score.
/// Each loss's file defines one.
struct LossFamily {
  std::string_view name;
  TargetKind targets = TargetKind::numbers;
  TargetRange range = TargetRange::any;
  Link link = Link::identity;
  /// A target's variance grows with this power of its mean.
  int variance_power = 0;
  bool takes_several_targets = false;
  bool has_intercept = true;
  /// If not, it is smoothed to be searched, and has no problem that `lambda` could solve as it stands.
  bool is_smooth = true;
  /// Whether the gradient has a Lipschitz constant, which the proven steps need.
  bool has_bounded_curvature = true;
  /// Whether the loss is a sum over rows, so that processes can share them.
  bool is_sum_over_rows = true;
  /// With a fixed k. It is positive where the loss alone may have no minimum.
  double default_ridge = 0;
  /// What twice the mean held-out loss is called.
  std::string_view cv_measure = "mean deviance";

  /// A score of the loss's own for `evaluate`, if it has one: the weighted mean of `row_score`.
  std::string_view score_name = {};
  double (*row_score)(double target, double prediction, const RegressionOptions& options) = nullptr;

  /// The loss on these rows, which must outlive it.
  std::shared_ptr<const LossFunction> (*bind)(const Data& data) = nullptr;
};

const LossFamily& family_of(Loss loss);

/// Replaces one row's η by its prediction. With `logit` the row has a score for each class.
void invert_link(Link link, std::span<double> row);

}  // namespace foursplit::detail::regression
