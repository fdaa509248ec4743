#pragma once

#include <cstddef>
#include <span>

namespace foursplit::detail {

/// A borrowed square matrix, row by row, of which only the lower triangle is read or written.
struct LowerTriangle {
  double* values = nullptr;
  std::size_t order = 0;
  std::size_t stride = order;  ///< From one row to the next.
};

/// Replaces a symmetric matrix by L, where LLᵀ is the matrix. False if it is not positive definite.
bool cholesky(LowerTriangle matrix);

/// Overwrites `sides`, one or more right-hand sides one after the other, with (LLᵀ)⁻¹ · sides.
void cholesky_solve(LowerTriangle factor, std::span<double> sides);

/// Replaces L by L⁻¹.
void invert_triangle(LowerTriangle factor);

/// Inverts a packed symmetric positive definite matrix in place, and returns its order. If a Cholesky pivot
/// is not above `least_pivot` times its diagonal entry, returns the first such row instead, with the matrix
/// spoilt.
std::size_t invert_positive(std::span<double> matrix, std::size_t order, double least_pivot);

}  // namespace foursplit::detail
