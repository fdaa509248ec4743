#include <algorithm>
#include <array>
#include <cmath>

#include "regression/data/elementary.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {
namespace {

/// How near to 0 or 1 a class's share may come.
constexpr double least_share = 1e-9;

FOURSPLIT_VECTORIZED double logistic_rows(Rows rows) {
  // Three short loops on a run of rows overlap their steps far better than one long one.
  constexpr std::size_t run = 256;
  std::array<double, run> odds;
  std::array<double, run> ratios;
  double sum = 0;
  for (std::size_t first = 0; first < rows.count; first += run) {
    const std::size_t count = std::min(run, rows.count - first);
    const double* targets = rows.targets + first;
    const double* weights = rows.weights + first;
    double* fitted = rows.fitted + first;
    double* residuals = rows.residuals + first;
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i)
      odds[i] = vector_exp(at_least(-std::abs(fitted[i]), least_exponent));
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < count; ++i) {
      const double sign = 2 * targets[i] - 1;
      const double margin = sign * fitted[i];
      // One division serves both the probability and log(1 + odds), which is 2 atanh(odds/(2 + odds)).
      const double inverse = 1 / ((1 + odds[i]) * (2 + odds[i]));
      const double miss = sign * at_most(pick(margin > 0, odds[i], 1) * (2 + odds[i]) * inverse, 1);
      ratios[i] = odds[i] * (1 + odds[i]) * inverse;
      sum -= weights[i] * at_most(margin, 0);
      residuals[i] = weights[i] * miss;
      fitted[i] = targets[i] - miss;
    }
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < count; ++i) sum += weights[i] * twice_atanh(ratios[i]);
  }
  return sum;
}

/// One class's values follow another's after `stride`.
FOURSPLIT_VECTORIZED double multinomial_rows(Rows rows, std::size_t classes, std::size_t stride) {
  Vector largest(rows.fitted, rows.fitted + rows.count);
  Vector totals(rows.count, 0.0);
  for (std::size_t c = 1; c < classes; ++c) {
#pragma omp simd
    for (std::size_t i = 0; i < rows.count; ++i)
      largest[i] = at_least(largest[i], rows.fitted[c * stride + i]);
  }
  double sum = 0;
  for (std::size_t i = 0; i < rows.count; ++i) {
    sum +=
        rows.weights[i] * (largest[i] - rows.fitted[static_cast<std::size_t>(rows.targets[i]) * stride + i]);
  }
  for (std::size_t c = 0; c < classes; ++c) {
    double* fitted = rows.fitted + c * stride;
#pragma omp simd
    for (std::size_t i = 0; i < rows.count; ++i) {
      fitted[i] = vector_exp(at_least(fitted[i] - largest[i], least_exponent));
      totals[i] += fitted[i];
    }
  }
  for (std::size_t i = 0; i < rows.count; ++i) sum += rows.weights[i] * std::log(totals[i]);
  for (std::size_t c = 0; c < classes; ++c) {
    double* fitted = rows.fitted + c * stride;
    const auto label = static_cast<double>(c);
#pragma omp simd
    for (std::size_t i = 0; i < rows.count; ++i) {
      fitted[i] /= totals[i];
      rows.residuals[c * stride + i] = rows.weights[i] * (pick(rows.targets[i] == label, 1, 0) - fitted[i]);
    }
  }
  return sum;
}

/// One class's part of the Kullback–Leibler divergence.
FOURSPLIT_INLINE double divergence(double consensus, double prediction) {
  // A probability that was computed as 1 − p has no digits below this.
  constexpr double least = 1e-16;
  return consensus * vector_log(at_least(consensus, least) / at_least(prediction, least));
}

/// With `both`, of the class and of the rest.
FOURSPLIT_VECTORIZED double divergence_rows(std::span<const double> weights, const double* consensus,
                                            const double* predictions, bool both) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < weights.size(); ++i)
    sum += weights[i] * divergence(consensus[i], predictions[i]);
  if (!both) return sum;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < weights.size(); ++i)
    sum += weights[i] * divergence(1 - consensus[i], 1 - predictions[i]);
  return sum;
}

/// The negative log-likelihood of classes. Two have one output, the log-odds; more have a score each.
class LogisticLoss final : public LossFunction {
 public:
  explicit LogisticLoss(const Data& data) : LossFunction(data), outputs_(data.layout.outputs()) {}

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    return sum_blocks(weights, fitted, residuals, [&](const Rows& rows) {
      return outputs_ == 1 ? logistic_rows(rows) : multinomial_rows(rows, outputs_, data_.rows);
    });
  }

  void curvature(const CurvaturePoint& at, std::size_t output, std::size_t other,
                 std::span<double> out) const override {
    const double same = output == other ? 1 : 0;
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = at.weights[i] * at.damped(output, i) * (same - at.damped(other, i));
  }

  std::vector<double> means(std::span<const double> weights) const override {
    std::vector<double> sums(outputs_, 0.0);
    if (outputs_ == 1) {
      sums[0] = dot(targets_, weights);
    } else {
      for (std::size_t i = 0; i < data_.rows; ++i) sums[data_.input.stratum(i)] += weights[i];
    }
    std::vector<double> shares = per_weight(std::move(sums), weights);
    for (double& share : shares) share = std::clamp(share, least_share, 1 - least_share);
    return shares;
  }

  Vector intercepts(std::span<const double> weights, const std::vector<double>& means) const override {
    Vector intercepts(means.begin(), means.end());
    if (outputs_ > 1) {
      for (double& value : intercepts) value = std::log(value) - std::log(means.back());
      return intercepts;
    }
    double offsets = 0;
    for (std::size_t i = 0; i < offsets_.size(); ++i)
      offsets += weights[i] * std::clamp(offsets_[i], least_exponent, largest_exponent);
    intercepts[0] = std::log(means[0] / (1 - means[0])) - per_weight({offsets}, weights)[0];
    return intercepts;
  }

  bool ignores_shift() const override { return outputs_ > 1; }
  std::string_view perfect_fit_warning() const override {
    return "the features separate the classes, so the probabilities are too sure; try a larger `ridge`";
  }

  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    double sum = 0;
    for (std::size_t first = 0; first < consensus.size(); first += weights.size())
      sum += divergence_rows(weights, &consensus[first], &predictions[first], outputs_ == 1);
    return sum;
  }

 private:
  std::size_t outputs_;
};

}  // namespace

// Separable classes have no best fit without a ridge.
extern const LossFamily logistic_family = {.name = "logistic",
                                           .targets = TargetKind::classes,
                                           .link = Link::logit,
                                           .default_ridge = 1e-3,
                                           .bind = bind_loss<LogisticLoss>};

}  // namespace foursplit::detail::regression
