#pragma once

#include <span>
#include <vector>

#include "regression/data/quadratic.hpp"

namespace foursplit::detail::regression {

/// Block numbers of NormalEquations, in any order.
using Blocks = std::vector<Index>;

/// The squared loss and the ridge as loss − slopesᵀx + ½xᵀHx, scaled so that H has a unit diagonal. Its
/// minimum over some blocks is a lower bound on the objective there, whatever the ℓ1 penalty and the bounds.
struct NormalEquations {
  /// The model must be centred where all but its intercepts are 0. Variables that cannot move are left out,
  /// and so are the blocks of none but those. Block 0, which is always chosen, may be empty.
  NormalEquations(const Quadratic& model, double ridge, double samples);

  std::size_t size() const { return starts.back(); }
  std::size_t blocks() const { return starts.size() - 1; }
  std::size_t width(Index block) const { return starts[block + 1] - starts[block]; }
  std::size_t width(const Blocks& some) const;
  std::span<const double> row(std::size_t i) const { return {hessian.data() + i * size(), size()}; }

  std::vector<Index> starts = {0};  ///< Of each block, and the end.
  Groups groups;                    ///< Block b is groups[b − 1].
  Vector hessian;
  Vector slopes;
  double loss = 0;
  /// More variables than this depend on each other, but for the ridge.
  std::size_t largest_rank = 0;
  /// An interval that holds H's eigenvalues.
  Bounds curvature;
};

}  // namespace foursplit::detail::regression
