#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/data/elementary.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {
namespace {

FOURSPLIT_VECTORIZED double gamma_rows(Rows rows, const double* logarithms) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double excess = at_most(logarithms[i] - rows.fitted[i], largest_exponent);
    const double ratio = vector_exp(at_least(excess, least_exponent));
    sum += rows.weights[i] * (ratio - 1 - excess);
    rows.residuals[i] = rows.weights[i] * (ratio - 1);
    rows.fitted[i] = ratio;
  }
  return sum;
}

FOURSPLIT_VECTORIZED double gamma_divergence(std::span<const double> weights, const double* consensus,
                                             const double* predictions) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double ratio = consensus[i] / predictions[i];
    sum += weights[i] * (ratio - 1 - vector_log(ratio));
  }
  return sum;
}

/// b·e^−η + η. Its fitted values are the targets over their means.
class GammaLoss final : public LossFunction {
 public:
  explicit GammaLoss(const Data& data) : LossFunction(data) {
    for (const double target : targets_) logarithms_.push_back(std::log(target));
  }

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    return std::max(0.0, sum_blocks(weights, fitted, residuals, [&](const Rows& rows) {
                      return gamma_rows(rows, logarithms_.data() + rows.first);
                    }));
  }

  /// Damping moves the observed information towards the expected one, which is 1.
  void curvature(const CurvaturePoint& at, std::size_t /*output*/, std::size_t /*other*/,
                 std::span<double> out) const override {
    const double share = std::clamp(10 * at.damping, 1e-12, 1.0);
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = at.weights[i] * ((1 - share) * at.fitted[i] + share);
  }

  /// Of the targets over their exposures.
  std::vector<double> means(std::span<const double> weights) const override {
    double sum = 0;
    for (std::size_t i = 0; i < data_.rows; ++i) {
      const double offset =
          offsets_.empty() ? 0 : std::clamp(offsets_[i], -largest_exponent, largest_exponent);
      sum += weights[i] * targets_[i] * (offset == 0 ? 1 : std::exp(-offset));
    }
    return {std::max(per_weight({sum}, weights)[0], std::numeric_limits<double>::min())};
  }

  Vector intercepts(std::span<const double> /*weights*/, const std::vector<double>& means) const override {
    return {std::log(means[0])};
  }

  double saturated_value(std::span<const double> weights) const override {
    return data_.sum(total(weights) + dot(weights, logarithms_));
  }

  double held_out_loss(std::span<const double> weights, std::span<double> values) const override {
    Vector fitted(values.begin(), values.end());
    for (double& value : values) value = std::exp(std::clamp(value, -largest_exponent, largest_exponent));
    return LossFunction::held_out_loss(weights, fitted);
  }

  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    return gamma_divergence(weights, consensus.data(), predictions.data());
  }

  // The mean deviance estimates the inverse of the shape.
  double dispersion(double mean_deviance) const override { return mean_deviance; }
  double misfit(double mean_deviance) const override {
    return std::log(std::max(mean_deviance, std::numeric_limits<double>::min()));
  }

 private:
  Vector logarithms_;  ///< Of the targets.
};

double gamma_deviance(double target, double prediction, const RegressionOptions& /*options*/) {
  return 2 * (target / prediction - 1 - std::log(target / prediction));
}

}  // namespace

extern const LossFamily gamma_family = {.name = "gamma",
                                        .range = TargetRange::positive,
                                        .link = Link::log,
                                        .variance_power = 2,
                                        .has_bounded_curvature = false,
                                        .score_name = "deviance",
                                        .row_score = gamma_deviance,
                                        .bind = bind_loss<GammaLoss>};

}  // namespace foursplit::detail::regression
