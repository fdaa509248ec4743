#pragma once

#include <span>
#include <vector>

#include "completion/algebra/block.hpp"

namespace foursplit::detail::completion {

[[noreturn]] void fail_not_finite();

struct Eigensystem {
  std::vector<double> values;  ///< Falling.
  Small vectors;               ///< One a column.
};

/// Of a symmetric matrix.
Eigensystem eigensystem(const Small& matrix);

struct Whitening {
  Small transform;         ///< Makes the columns orthonormal.
  double least_pivot = 1;  ///< The least sine between a column and the span of those before it.
};

/// From the Gram matrix of some columns, known to a relative `precision`.
Whitening whiten(const Small& gram, double precision);

/// Overwrites `values` with matrix⁻¹ · values. Reads the lower triangle of a positive definite matrix.
void solve_positive(Small matrix, std::span<double> values);

}  // namespace foursplit::detail::completion
