#include <algorithm>
#include <cmath>
#include <limits>

#include "core/vectorized.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {
namespace {

/// Of the output that starts after `skip` values.
FOURSPLIT_VECTORIZED double squared_rows(Rows rows, std::size_t skip) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double error = rows.targets[skip + i] - rows.fitted[skip + i];
    rows.residuals[skip + i] = rows.weights[i] * error;
    sum += rows.residuals[skip + i] * (error / 2);
  }
  return sum;
}

/// ½(b − η)², summed over the targets.
class SquaredLoss final : public LossFunction {
 public:
  explicit SquaredLoss(const Data& data) : LossFunction(data) {}
  SquaredLoss(const Data& data, Vector targets) : LossFunction(data), own_targets_(std::move(targets)) {
    targets_ = own_targets_;
    offsets_ = {};
  }

  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const override {
    return sum_blocks(weights, fitted, residuals, [&](const Rows& rows) {
      double sum = 0;
      for (std::size_t output = 0; output < outputs(); ++output)
        sum += squared_rows(rows, output * data_.rows);
      return sum;
    });
  }

  void curvature(const CurvaturePoint& at, std::size_t output, std::size_t other,
                 std::span<double> out) const override {
    combine(out, output == other ? 1 : 0, at.weights, 0, at.weights);
  }

  std::vector<double> means(std::span<const double> weights) const override {
    const Vector net = offsets_.empty() ? Vector() : net_targets();
    const std::span<const double> targets = offsets_.empty() ? targets_ : std::span<const double>(net);
    std::vector<double> sums(outputs());
    for (std::size_t output = 0; output < outputs(); ++output)
      sums[output] = dot(targets.subspan(output * data_.rows, data_.rows), weights);
    return per_weight(std::move(sums), weights);
  }

  bool is_quadratic() const override { return true; }

  double loss_against(std::span<const double> weights, std::span<const double> consensus,
                      std::span<const double> predictions) const override {
    double sum = 0;
    for (std::size_t first = 0; first < consensus.size(); first += weights.size()) {
      for (std::size_t i = 0; i < weights.size(); ++i) {
        const double error = consensus[first + i] - predictions[first + i];
        sum += weights[i] * error * error;
      }
    }
    return sum / 2;
  }

  // Several targets share one variance.
  double dispersion(double mean_deviance) const override {
    return mean_deviance / static_cast<double>(outputs());
  }
  double misfit(double mean_deviance) const override {
    return static_cast<double>(outputs()) *
           std::log(std::max(mean_deviance, std::numeric_limits<double>::min()));
  }

 private:
  std::size_t outputs() const { return data_.layout.outputs(); }

  Vector own_targets_;
};

}  // namespace

std::shared_ptr<const LossFunction> least_squares_on(const Data& data, Vector targets) {
  return std::make_shared<const SquaredLoss>(data, std::move(targets));
}

extern const LossFamily squared_family = {.name = "squared",
                                          .takes_several_targets = true,
                                          .cv_measure = "mean squared error",
                                          .bind = bind_loss<SquaredLoss>};

}  // namespace foursplit::detail::regression
