#include <algorithm>
#include <cmath>

#include "regression/data/elementary.hpp"
#include "regression/data/weighted_quantile.hpp"
#include "regression/losses/loss.hpp"
#include "regression/losses/wild_targets.hpp"

namespace foursplit::detail::regression {
namespace {

/// The δ, in standard deviations, that is 95% efficient under normal noise.
constexpr double deviations_per_delta = 1.345;
/// The median absolute value of normal noise is 0.6745 of its deviation.
constexpr double delta_per_median = deviations_per_delta / 0.6745;

FOURSPLIT_VECTORIZED double huber_rows(Rows rows, double delta) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double error = rows.targets[i] - rows.fitted[i];
    const double slope = at_least(at_most(error, delta), -delta);
    rows.residuals[i] = rows.weights[i] * slope;
    sum += rows.residuals[i] * (error - slope / 2);
  }
  return sum;
}

/// ½(b − η)² up to an error of δ, and straight beyond.
class HuberLoss final : public LossFunction {
 public:
  explicit HuberLoss(const Data& data)
      : LossFunction(data),
        delta_(data.options.huber_delta.value_or(1)),
        tame_(std::make_shared<const Vector>(
            without_wild_targets(data, data.options.huber_delta.value_or(0)))) {
    targets_ = *tame_;
  }

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    return sum_blocks(weights, fitted, residuals, [&](const Rows& rows) { return huber_rows(rows, delta_); });
  }

  void curvature(const CurvaturePoint& at, std::size_t /*output*/, std::size_t /*other*/,
                 std::span<double> out) const override {
    // Beyond δ the loss is straight, and δ/|error| is the curvature of a parabola above it.
    const double outer = std::clamp(10 * at.damping, 0.01, 1.0) * delta_;
    for (std::size_t i = 0; i < out.size(); ++i) {
      const double error = std::abs(targets_[i] - at.fitted[i]);
      out[i] = at.weights[i] * pick(error <= delta_, 1, outer / error);
    }
  }

  std::vector<double> means(std::span<const double> weights) const override {
    return {weighted_quantile(data_, net_targets(), weights, 0.5)};
  }

  double saturated_value(std::span<const double> weights) const override {
    double sum = 0;
    for (std::size_t i = 0; i < data_.rows; ++i)
      sum += weights[i] * std::abs(data_.input.targets[i] - targets_[i]);
    return delta_ * data_.sum(sum);
  }

  double size_of(double objective, double total_weight) const override {
    return std::min(objective, total_weight * delta_ * delta_);
  }

  bool needs_scale() const override { return !data_.options.huber_delta; }
  std::shared_ptr<const LossFunction> with_scale(double median_error) const override {
    const auto scaled = std::make_shared<HuberLoss>(*this);
    scaled->delta_ = delta_per_median * median_error;
    return scaled;
  }
  std::optional<double> huber_delta() const override { return delta_; }

  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double error = std::abs(consensus[i] - predictions[i]);
      const double slope = std::min(error, delta_);
      sum += weights[i] * slope * (error - slope / 2);
    }
    return sum;
  }

  double dispersion(double mean_deviance) const override { return std::min(mean_deviance, variance()); }
  double misfit(double mean_deviance) const override { return mean_deviance / variance(); }

 private:
  /// δ tells the noise's scale, which outliers would hide from the loss.
  double variance() const { return std::pow(delta_ / deviations_per_delta, 2); }

  double delta_;
  std::shared_ptr<const Vector> tame_;
};

}  // namespace

extern const LossFamily huber_family = {.name = "huber", .bind = bind_loss<HuberLoss>};

}  // namespace foursplit::detail::regression
