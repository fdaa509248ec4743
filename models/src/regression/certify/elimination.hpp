#pragma once

#include <vector>

#include "regression/certify/normal_equations.hpp"

namespace foursplit::detail::regression {

/// The minimum over a stack of included blocks, and the problem that they leave for the other variables.
/// It is a Cholesky factorisation that grows and shrinks at its end.
class Elimination {
 public:
  /// With block 0.
  explicit Elimination(const NormalEquations& equations);

  void include(Index block);
  /// Undoes the latest include().
  void take_back();

  /// Without block 0.
  const Blocks& included() const { return included_; }
  /// The minimum, less all that rounding could have added.
  double value() const { return level().value; }
  /// The same with this variable too.
  double value_with(std::size_t variable) const {
    const double pivot = level().pivots[variable];
    const double slope = level().slopes[variable];
    return pivot > least_pivot ? value() - (slope * slope / 2 + rounding_) / pivot : value();
  }
  std::span<const double> slopes() const { return level().slopes; }
  /// Of a variable: its squared distance from the span of the included ones.
  double pivot(std::size_t variable) const { return level().pivots[variable]; }
  /// out = Sx, for the Hessian S that is left.
  void multiply(std::span<const double> x, std::span<double> out) const;
  /// That Hessian on these variables.
  Vector hessian_on(std::span<const Index> variables) const;

  /// A variable whose pivot is no larger depends on the included ones, and adds nothing.
  static constexpr double least_pivot = 1e-12;

 private:
  struct Level {
    Vector slopes;
    Vector pivots;
    double value = 0;
    std::size_t rank = 0;
  };
  const Level& level() const { return levels_[included_.size()]; }
  void eliminate(Index block, Level& level);
  std::span<const double> factor_row(std::size_t i) const {
    return {factor_.data() + i * equations_.size(), equations_.size()};
  }

  const NormalEquations& equations_;
  /// Over a pivot, it bounds the rounding of what the pivot gains.
  double rounding_;
  Blocks included_;
  std::vector<Level> levels_;
  Vector factor_;
  mutable Vector multipliers_;
};

}  // namespace foursplit::detail::regression
