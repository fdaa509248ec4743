#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/data/elementary.hpp"
#include "regression/data/weighted_quantile.hpp"
#include "regression/losses/loss.hpp"
#include "regression/losses/wild_targets.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// The share of the median error at which the smoothing no longer tells.
constexpr double least_width = 1e-8;

double quantile_of(const RegressionOptions& options) {
  return options.quantile.value_or(policy::default_quantile);
}

double pinball(double error, double quantile) { return error * (error > 0 ? quantile : quantile - 1); }

FOURSPLIT_VECTORIZED double smoothed_rows(Rows rows, double quantile, double width) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double error = rows.targets[i] - rows.fitted[i];
    const double size = std::sqrt(error * error + width * width);
    sum += rows.weights[i] * ((quantile - 0.5) * error + size / 2);
    rows.residuals[i] = rows.weights[i] * (quantile - 0.5 + error / (2 * size));
  }
  return sum;
}

/// The pinball loss (q − ½)e + ½|e| of the error e, with √(e² + width²) in place of |e|.
class QuantileLoss final : public LossFunction {
 public:
  explicit QuantileLoss(const Data& data)
      : LossFunction(data),
        quantile_(quantile_of(data.options)),
        tame_(std::make_shared<const Vector>(without_wild_targets(data, 0))) {
    targets_ = *tame_;
  }

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    return sum_blocks(weights, fitted, residuals,
                      [&](const Rows& rows) { return smoothed_rows(rows, quantile_, width()); });
  }

  void curvature(const CurvaturePoint& at, std::size_t /*output*/, std::size_t /*other*/,
                 std::span<double> out) const override {
    // A parabola above the loss has the curvature 1/(2·size). The floor keeps the Hessian regular where
    // fewer rows are fitted exactly than there are coefficients.
    const double share = std::min(10 * at.damping, 1.0);
    const double square = width() * width();
    const double floor = 1e-8 / width();
    for (std::size_t i = 0; i < out.size(); ++i) {
      const double error = targets_[i] - at.fitted[i];
      const double size = error * error + square;
      out[i] = at.weights[i] * std::max(std::max(square / size, share) / (2 * std::sqrt(size)), floor);
    }
  }

  std::vector<double> means(std::span<const double> weights) const override {
    return {weighted_quantile(data_, net_targets(), weights, quantile_)};
  }

  double saturated_value(std::span<const double> weights) const override {
    double sum = 0;
    for (std::size_t i = 0; i < data_.rows; ++i)
      sum += weights[i] * pinball(data_.input.targets[i] - targets_[i], quantile_);
    return data_.sum(sum);
  }

  double size_of(double objective, double total_weight) const override {
    return std::min(objective, total_weight * width() / policy::quantile_smoothing);
  }

  bool needs_scale() const override { return true; }
  std::shared_ptr<const LossFunction> with_scale(double median_error) const override {
    const auto scaled = std::make_shared<QuantileLoss>(*this);
    scaled->median_error_ = median_error;
    return scaled;
  }
  std::shared_ptr<const LossFunction> sharper() const override {
    if (relative_width_ < least_width) return nullptr;
    const auto next = std::make_shared<QuantileLoss>(*this);
    next->relative_width_ *= sharpening_step;
    return next;
  }

  /// Without smoothing.
  double held_out_loss(std::span<const double> weights, std::span<double> values) const override {
    double sum = 0;
    for (std::size_t i = 0; i < data_.rows; ++i)
      sum += weights[i] * pinball(targets_[i] - values[i], quantile_);
    return sum;
  }

  /// What missing the true quantile costs on average: a parabola nearby, and straight far away.
  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    const double reach = 1 / (2 * density());
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double square = (consensus[i] - predictions[i]) * (consensus[i] - predictions[i]);
      sum += weights[i] * square / (std::sqrt(square + reach * reach) + reach);
    }
    return sum / 2;
  }

  /// The variance of a row's slope over its expected curvature.
  double dispersion(double /*mean_deviance*/) const override {
    return quantile_ * (1 - quantile_) / density();
  }
  /// Of the asymmetric Laplace distribution.
  double misfit(double mean_deviance) const override {
    return 2 * std::log(std::max(mean_deviance, std::numeric_limits<double>::min()));
  }

 private:
  /// 1 for the median, and less in the tails, where rows are few.
  double centrality() const { return 2 * std::sqrt(quantile_ * (1 - quantile_)); }
  double width() const { return relative_width_ * median_error_ * centrality(); }
  /// Of the noise at the quantile, roughly as if it were normal.
  double density() const { return centrality() / (4 * median_error_); }

  double quantile_;
  std::shared_ptr<const Vector> tame_;
  double median_error_ = 1;
  double relative_width_ = policy::quantile_smoothing;
};

double row_loss(double target, double prediction, const RegressionOptions& options) {
  return pinball(target - prediction, quantile_of(options));
}

}  // namespace

extern const LossFamily quantile_family = {.name = "quantile",
                                           .is_smooth = false,
                                           .cv_measure = "twice the mean quantile loss",
                                           .score_name = "quantile_loss",
                                           .row_score = row_loss,
                                           .bind = bind_loss<QuantileLoss>};

}  // namespace foursplit::detail::regression
