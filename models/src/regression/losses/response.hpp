#pragma once

#include <span>
#include <vector>

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// Huber's δ in standard deviations that is 95% efficient under normal noise.
constexpr double deviations_per_delta = 1.345;

/// The targets and their loss, row by row. Several outputs lie one after the other.
/// Every loss here is 0 at a perfect fit, so twice the loss is the deviance.
class Response {
 public:
  explicit Response(const Data& data);
  /// The squared loss on these targets, with no offsets.
  Response(const Data& data, Vector targets);

  Loss loss() const { return loss_; }
  double huber_delta() const { return huber_delta_; }
  void set_huber_delta(double delta) { huber_delta_ = delta; }

  /// Sets `predictor` to the offsets, or to 0.
  void start(Vector& predictor) const;
  /// Returns this process's weighted loss. Sets `residuals` to its negative derivatives, and replaces the
  /// linear predictor by the fitted values.
  double evaluate(std::span<const double> weights, std::span<double> fitted,
                  std::span<double> residuals) const;
  /// The loss's second derivatives in two outputs, from the fitted values. `damping`, from 0 to 1, moves
  /// those towards `means`, where the curvature is typical of a long step.
  void curvature(std::span<const double> weights, std::span<const double> fitted,
                 std::span<const double> means, double damping, std::size_t output, std::size_t other,
                 std::span<double> out) const;

  /// The weighted mean of each output's target, kept off the edge of the loss's range; for Huber's loss the
  /// median. Where the link is the identity, it is taken of the target less the offset.
  std::vector<double> means(std::span<const double> weights) const;
  /// The intercepts of a model that is near those means.
  Vector intercepts(std::span<const double> weights, const std::vector<double>& means) const;
  /// What the negative log-likelihood has beyond this loss.
  double constant(std::span<const double> weights) const;

 private:
  const Data& data_;
  Loss loss_;
  double huber_delta_ = 1;
  std::span<const double> targets_;
  std::span<const double> offsets_;
  Vector derived_;  ///< The targets if they are our own, or Poisson targets' logarithms.
};

/// The least value with half the weight at or below it, over all processes.
double weighted_median(const Data& data, std::span<const double> values, std::span<const double> weights);

}  // namespace foursplit::detail::regression
