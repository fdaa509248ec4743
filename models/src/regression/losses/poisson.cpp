#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/data/elementary.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr double least_mean = 1e-9;

FOURSPLIT_VECTORIZED double poisson_rows(Rows rows, const double* logarithms) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double predictor = at_most(rows.fitted[i], largest_exponent);
    const double mean = vector_exp(at_least(predictor, least_exponent));
    sum += rows.weights[i] * (mean - rows.targets[i] - rows.targets[i] * (predictor - logarithms[i]));
    rows.residuals[i] = rows.weights[i] * (rows.targets[i] - mean);
    rows.fitted[i] = mean;
  }
  return sum;
}

/// e^η − bη.
class PoissonLoss final : public LossFunction {
 public:
  explicit PoissonLoss(const Data& data) : LossFunction(data) {
    for (const double target : targets_) logarithms_.push_back(target > 0 ? std::log(target) : 0);
    double least = -std::numeric_limits<double>::infinity();
    for (const double target : targets_) least = target > 0 ? std::max(least, -target) : least;
    data.reducer.max({&least, 1});
    const bool has_fraction = std::ranges::any_of(
        targets_, [&](double target) { return std::abs(std::remainder(target / least, 1.0)) > 1e-6; });
    if (data.sum(has_fraction ? 1 : 0) == 0 && std::isfinite(least)) count_unit_ = -least;
  }

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    return sum_blocks(weights, fitted, residuals,
                      [&](const Rows& rows) { return poisson_rows(rows, logarithms_.data() + rows.first); });
  }

  void curvature(const CurvaturePoint& at, std::size_t /*output*/, std::size_t /*other*/,
                 std::span<double> out) const override {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = at.weights[i] * at.damped(0, i);
  }

  std::vector<double> means(std::span<const double> weights) const override {
    const double mean = per_weight({dot(targets_, weights)}, weights)[0];
    return {mean > 0 ? mean : least_mean};
  }

  Vector intercepts(std::span<const double> weights, const std::vector<double>& means) const override {
    double exposures = 0;
    for (std::size_t i = 0; i < offsets_.size(); ++i)
      exposures += weights[i] * std::exp(std::clamp(offsets_[i], least_exponent, largest_exponent));
    const double exposure = per_weight({exposures}, weights)[0];
    return {std::log(means[0]) - (exposure > 0 ? std::log(exposure) : 0)};
  }

  double saturated_value(std::span<const double> weights) const override {
    double sum = 0;
    for (std::size_t i = 0; i < data_.rows; ++i) sum += weights[i] * targets_[i] * (1 - logarithms_[i]);
    return data_.sum(sum);
  }

  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    return count_divergence(weights, consensus, predictions);
  }

  // By quasi-likelihood: real counts often vary more than Poisson's, and rates have no natural unit. The
  // deviance of rare counts understates their variance, so counts are not believed to vary less.
  double dispersion(double mean_deviance) const override { return std::max(mean_deviance, count_unit_); }
  double misfit(double mean_deviance) const override {
    if (mean_deviance < count_unit_) return mean_deviance / count_unit_ + std::log(count_unit_);
    return 1 + std::log(std::max(mean_deviance, std::numeric_limits<double>::min()));
  }

 private:
  Vector logarithms_;      ///< Of the targets.
  double count_unit_ = 0;  ///< The least positive target, if all are whole multiples of it.
};

double poisson_deviance(double target, double prediction, const RegressionOptions& /*options*/) {
  return 2 * ((target == 0 ? 0 : target * std::log(target / prediction)) - (target - prediction));
}

FOURSPLIT_VECTORIZED double poisson_divergence(std::span<const double> weights, const double* consensus,
                                               const double* predictions) {
  constexpr double least = 1e-150;  // Any ratio of two means is then a normal number.
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double ratio = at_least(consensus[i], least) / at_least(predictions[i], least);
    sum += weights[i] * (consensus[i] * vector_log(ratio) + (predictions[i] - consensus[i]));
  }
  return sum;
}

}  // namespace

double count_divergence(std::span<const double> weights, std::span<const double> consensus,
                        std::span<const double> predictions) {
  return poisson_divergence(weights, consensus.data(), predictions.data());
}

// A level with no counts has no best fit without a ridge.
extern const LossFamily poisson_family = {.name = "poisson",
                                          .range = TargetRange::nonnegative,
                                          .link = Link::log,
                                          .variance_power = 1,
                                          .has_bounded_curvature = false,
                                          .default_ridge = 1e-3,
                                          .score_name = "deviance",
                                          .row_score = poisson_deviance,
                                          .bind = bind_loss<PoissonLoss>};

}  // namespace foursplit::detail::regression
