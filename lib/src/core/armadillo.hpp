#pragma once

#include <algorithm>
#include <armadillo>
#include <limits>
#include <span>

#include "core/fail.hpp"
#include "storage/matrix.hpp"

/// From Armadillo's matrices to the project's own.
namespace foursplit::detail {

inline std::span<const double> entries(const arma::mat& matrix) { return {matrix.memptr(), matrix.n_elem}; }
inline std::span<double> entries(arma::mat& matrix) { return {matrix.memptr(), matrix.n_elem}; }

inline Matrix stored_copy(const arma::mat& matrix) {
  DenseMatrix copy{matrix.n_rows, matrix.n_cols, Buffer<double>(matrix.n_elem)};
  std::ranges::copy(entries(matrix), copy.values.begin());
  return copy;
}

inline Matrix stored_copy(const arma::sp_mat& matrix) {
  if (std::max(matrix.n_rows, matrix.n_cols) > std::numeric_limits<Index>::max()) {
    fail("a sparse matrix of {} x {} is too large", matrix.n_rows, matrix.n_cols);
  }
  matrix.sync();
  SparseMatrix copy{matrix.n_rows, matrix.n_cols};
  copy.starts.resize(matrix.n_cols + 1);
  copy.indices.resize(matrix.n_nonzero);
  copy.values.resize(matrix.n_nonzero);
  std::copy_n(matrix.col_ptrs, copy.starts.size(), copy.starts.begin());
  std::copy_n(matrix.row_indices, copy.indices.size(), copy.indices.begin());
  std::copy_n(matrix.values, copy.values.size(), copy.values.begin());
  return copy;
}

}  // namespace foursplit::detail
