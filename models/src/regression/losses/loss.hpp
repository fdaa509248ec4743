#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/function_ref.hpp"
#include "regression/data/design.hpp"
#include "regression/losses/family.hpp"

namespace foursplit::detail::regression {

/// The share of its smoothing that a loss leaves to the next sharper one.
constexpr double sharpening_step = 1.0 / 6;

/// A block of the rows, in the first output.
struct Rows {
  std::size_t first;
  std::size_t count;
  const double* targets;
  const double* weights;
  double* fitted;
  double* residuals;
};

/// Where a loss's second derivatives are taken.
struct CurvaturePoint {
  std::span<const double> weights;
  std::span<const double> fitted;  ///< As evaluate() left them.
  std::span<const double> means;   ///< From means().
  /// From 0 to 1: moves the curvature towards that at the means, which is typical of a long step.
  double damping = 0;

  /// A fitted mean, moved that far.
  double damped(std::size_t output, std::size_t row) const {
    const double share = std::max(damping, 1e-12);
    return (1 - share) * fitted[output * weights.size() + row] + share * means[output];
  }
};

/// A loss of the whole predictor, on this process's rows. Several outputs lie one after the other. Rows of
/// weight 0 do not count, which is how folds are made. The saturated value is taken off, so no loss is
/// negative and twice the loss is the deviance. It never changes, so threads share it.
///
/// A new loss derives from this in a file of its own, and defines its LossFamily there.
class LossFunction {
 public:
  virtual ~LossFunction() = default;

  // Fitting.

  /// Sets `predictor` to the offsets, or to 0.
  void start(Vector& predictor) const;
  /// Returns this process's weighted loss, and sets `residuals` to its negative gradient. `fitted` comes as
  /// the predictor, and leaves as whatever the curvature needs.
  virtual double evaluate(std::span<const double> weights, std::span<double> fitted,
                          std::span<double> residuals) const = 0;
  /// Each row's second derivative in these two outputs.
  virtual void curvature(const CurvaturePoint& at, std::size_t output, std::size_t other,
                         std::span<double> out) const = 0;
  /// Where rows interact, adds the rest of the Hessian to the Gram matrix that curvature() has weighted.
  virtual void couple_rows(const CurvaturePoint& /*at*/, const Design& /*design*/,
                           std::span<const Index> /*columns*/, Vector& /*gram_triangle*/) const {}
  /// For each output, what a model without features would predict, kept off the edge of the loss's range.
  virtual std::vector<double> means(std::span<const double> weights) const = 0;
  /// The intercepts of a model that is near those means.
  virtual Vector intercepts(std::span<const double> /*weights*/, const std::vector<double>& means) const {
    return {means.begin(), means.end()};
  }
  /// Over all processes, what the reported objective has beyond this loss.
  virtual double saturated_value(std::span<const double> /*weights*/) const { return 0; }

  /// Whether it is least squares, so that one Gram matrix is its Hessian everywhere and for every output.
  virtual bool is_quadratic() const { return false; }
  /// Whether adding one number to every output changes nothing. The last intercept is then held at 0.
  virtual bool ignores_shift() const { return false; }
  /// What a change of this objective should be measured against: less than all of it, if outliers own a part.
  virtual double size_of(double objective, double /*total_weight*/) const { return objective; }
  /// What the user should hear of an unshrunk fit that leaves almost none of the loss, if anything.
  virtual std::string_view perfect_fit_warning() const { return {}; }

  /// Whether it wants the scale of the noise, from a pilot fit. Its `fitted` is then the predictor.
  virtual bool needs_scale() const { return false; }
  /// The same loss for residuals of this median absolute size.
  virtual std::shared_ptr<const LossFunction> with_scale(double /*median_error*/) const { return nullptr; }
  /// Where it turns from quadratic to linear, if the model is to say so.
  virtual std::optional<double> huber_delta() const { return std::nullopt; }

  /// For a loss that is smoothed to be searched: the same with less smoothing. Null once none is left to
  /// tell.
  virtual std::shared_ptr<const LossFunction> sharper() const { return nullptr; }

  // Validating.

  /// This process's loss on the held-out rows, which have these weights, of a model fitted to the data's
  /// other rows. `values` comes as the predictor of all rows, and leaves as predictions that can be averaged.
  virtual double held_out_loss(std::span<const double> weights, std::span<double> values) const;
  /// This process's loss of such predictions, with a mean of them in place of the targets: 0 if they agree.
  /// It goes row by row, so the rows may come from different folds.
  virtual double loss_against(std::span<const double> weights, std::span<const double> consensus,
                              std::span<const double> predictions) const = 0;
  /// The loss over this is a negative log-likelihood, given a good model's mean held-out deviance.
  virtual double dispersion(double /*mean_deviance*/) const { return 1; }
  /// Twice the mean negative log-likelihood of a fit with this mean deviance, up to a constant.
  virtual double misfit(double mean_deviance) const { return mean_deviance; }

 protected:
  explicit LossFunction(const Data& data)
      : data_(data), targets_(data.input.targets), offsets_(data.input.offsets) {}

  /// For a loss that is a sum over rows: adds up its blocks, on threads.
  double sum_blocks(std::span<const double> weights, std::span<double> fitted, std::span<double> residuals,
                    FunctionRef<double(const Rows&)> block) const;
  /// Over all processes: these sums, each over the total weight.
  std::vector<double> per_weight(std::vector<double> sums, std::span<const double> weights) const;
  /// The targets less the offsets.
  Vector net_targets() const;

  const Data& data_;
  std::span<const double> targets_;
  std::span<const double> offsets_;
};

/// A LossFamily's `bind`, for a loss that is made from the data alone.
template <class Function>
std::shared_ptr<const LossFunction> bind_loss(const Data& data) {
  return std::make_shared<const Function>(data);
}

/// The squared loss on targets of its own, with no offsets.
std::shared_ptr<const LossFunction> least_squares_on(const Data& data, Vector targets);

/// Half the Poisson deviance between two sets of expected counts.
double count_divergence(std::span<const double> weights, std::span<const double> consensus,
                        std::span<const double> predictions);

}  // namespace foursplit::detail::regression
