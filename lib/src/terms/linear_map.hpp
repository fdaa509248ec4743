#pragma once

#include <cstddef>
#include <span>

#include "storage/matrix.hpp"

namespace foursplit::detail {

/// A dense or sparse matrix A as an operator. Its products take one vector or several side by side, allocate
/// nothing, and give the same bits on any number of threads.
class LinearMap {
 public:
  explicit LinearMap(Matrix matrix);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }

  /// out = Ax, and out = Aᵀr.
  void apply(std::span<const double> x, std::span<double> out) const;
  void apply_transposed(std::span<const double> r, std::span<double> out) const;

  /// ‖A‖₂², by Lanczos iteration: exact where that ends early, and otherwise raised by 1% to be a bound.
  double squared_norm() const;
  /// For a sparse A, adds the smaller of AᵀA and AAᵀ (the first if A is square) to `out`.
  void add_sparse_gram(std::span<double> out) const;

 private:
  std::size_t rows_;
  std::size_t columns_;
  Matrix matrix_;
  SparseMatrix transposed_;  ///< Of a sparse matrix, so that both products gather.
};

}  // namespace foursplit::detail
