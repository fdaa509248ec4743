#pragma once

#include <cstddef>
#include <span>

#include "storage/vector.hpp"
#include "terms/linear_map.hpp"

namespace foursplit::detail {

/// Σ loss(bᵢ, aᵢᵀx) for a convex loss. Its prox needs products with A alone: Newton's method with conjugate
/// gradients, from the last result, down to rounding.
class LinearLoss {
 public:
  enum class Kind { squared, logistic, huber };

  /// `targets` has one or more columns of A's rows. `delta` is Huber's.
  LinearLoss(LinearMap map, std::span<const double> targets, Kind kind, double delta = 0);

  const LinearMap& map() const { return map_; }
  double lipschitz() const { return (kind_ == Kind::logistic ? 0.25 : 1) * squared_norm_; }

  double value(std::span<const double> x);
  void gradient(std::span<const double> x, std::span<double> out);
  /// At the argument of the latest value() or gradient().
  double latest_value() const;
  void prox(std::span<const double> z, double step, std::span<double> out);

 private:
  struct Derivatives {
    double first = 0;
    double second = 0;
  };
  double loss(double target, double prediction) const;
  Derivatives derivatives(double target, double prediction) const;
  void find_newton_direction(double step, double tolerance);
  double search_line(std::span<const double> z, double step);

  LinearMap map_;
  Kind kind_;
  double delta_;
  double squared_norm_;
  // One entry for each target.
  Vector targets_;
  Vector predictions_;
  Vector slopes_;
  Vector curvatures_;
  Vector image_;
  // One entry for each variable.
  Vector point_;
  Vector residual_;
  Vector direction_;
  Vector conjugate_;
  Vector product_;
};

}  // namespace foursplit::detail
