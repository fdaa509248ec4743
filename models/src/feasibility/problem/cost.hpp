#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sets/spec.hpp"

namespace foursplit::detail::feasibility {

/// cᵀx + ½xᵀQx + ½‖Ax − b‖², checked to be convex. Up to a constant it is also
///
///   slopes · x + ½ Σ diagonalⱼ xⱼ² + ½‖factor · x − targets‖² + a remainder,
///
/// where the remainder holds, in place of the factor, matrices that are too large to decompose.
class Cost {
 public:
  /// Each term is a spec whose type is its key in `minimize`. An Error names the key at fault.
  Cost(std::span<const sets::SetSpec> terms, sets::Shape shape);

  double value(sets::In x) const;
  sets::In linear() const { return linear_; }  ///< c.
  const std::vector<std::string>& warnings() const { return warnings_; }

  sets::In slopes() const { return slopes_; }
  sets::In diagonal() const { return diagonal_; }
  sets::In factor() const { return factor_; }  ///< Row by row.
  sets::In targets() const { return targets_; }
  bool has_remainder() const { return has_remainder_; }
  /// out += the remainder's gradient.
  void add_remainder_gradient(sets::In x, sets::Out out) const;

  /// Of the factor or the remainder: the largest eigenvalue, and the mean one.
  double largest_curvature() const { return largest_curvature_; }
  double mean_curvature() const { return mean_curvature_; }
  /// Roughly the nanoseconds that it adds to a step.
  double work() const;
  /// dᵀHd for the Hessian H of the same.
  double curvature_along(sets::In direction) const;

 private:
  void read(const sets::SetSpec& term, sets::Shape shape);
  void take_quadratic(sets::LinearRows rows);
  void decompose();
  void estimate_curvature();
  void check_convex(double least, double largest);

  Vector linear_, slopes_, diagonal_, factor_, targets_;
  std::optional<sets::LinearRows> quadratic_, squares_;
  bool has_remainder_ = false;
  double largest_curvature_ = 0;
  double mean_curvature_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace foursplit::detail::feasibility
