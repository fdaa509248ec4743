#pragma once

#include <optional>
#include <vector>

#include "regression/certify/elimination.hpp"

namespace foursplit::detail::regression {

/// The least squares fit on the included blocks and all the candidates, which no subset of them can beat
/// (Furnival and Wilson, 1974). It keeps the candidates' part of the inverse Hessian, so the last of them
/// leaves for a rank-one update.
class FullFit {
 public:
  /// From scratch. If a candidate depends on others too closely for that, returns its place instead.
  std::optional<std::size_t> compute(const NormalEquations& equations, const Elimination& elimination,
                                     const Blocks& candidates);
  /// The other fit with these of its candidates, in this order. The rest count as included.
  void assign(const NormalEquations& equations, const FullFit& other, const Blocks& candidates);
  /// Leaves out the last candidate, which has that many variables.
  void exclude_last(std::size_t width);

  /// The minimum, less all that rounding could have added.
  double value() const { return value_; }
  /// Leaving out this candidate alone raises the minimum by at least so much.
  double removal_cost(const NormalEquations& equations, Index block) const;

 private:
  /// Returns the candidates' variables, and notes where each block's first one is.
  const std::vector<Index>& lay_out(const NormalEquations& equations, const Blocks& candidates);

  double value_ = 0;
  Vector inverse_;  ///< Its lower triangle, row by row.
  Vector coefficients_;
  std::vector<Index> place_of_block_;
  std::vector<Index> variables_;
};

}  // namespace foursplit::detail::regression
