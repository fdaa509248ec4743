#pragma once

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

/// The smooth terms at a solution: their value, their gradient in the variable Y = W₀^½ UVᵀ W₁^½ in which
/// the norm has a prox, and the dual value that this gradient gives.
template <class Real>
class Gradient {
 public:
  void evaluate(const LowRankProblem<Real>& problem, const Penalties& penalties,
                const Solution<Real>& solution);

  /// Borrows from this object.
  const Point<Real>& point() const { return point_; }
  double smooth_value() const { return loss_ + offset_penalty_; }
  /// The dual objective at the best multiple of the gradient up to `largest_multiple`, which keeps it
  /// feasible when it is λ over the gradient's spectral norm.
  double dual_value(double largest_multiple) const;
  /// The least multiple whose dual value is `wanted`; NaN if none is.
  double multiple_for(double wanted) const;

 private:
  void finish(const LowRankProblem<Real>& problem, Sparse<Real>& part, Both<std::vector<double>>& sums);

  Sparse<Real> observed_;
  Sparse<Real> penalized_;
  LowRank<Real> unobserved_;
  Point<Real> point_;
  double loss_ = 0;
  double offset_penalty_ = 0;
  // At s times the gradient the dual objective is s · slope − s² · curvature.
  double dual_slope_ = 0;
  double dual_curvature_ = 0;
};

}  // namespace foursplit::detail::completion
