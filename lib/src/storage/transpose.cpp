#include "storage/transpose.hpp"

#include "core/parallel.hpp"

namespace foursplit::detail {
namespace {

void transpose_rows(const DenseView& matrix, std::size_t begin, std::size_t end, double* out) {
  for (std::size_t j = 0; j < matrix.columns; ++j) {
    for (std::size_t i = begin; i < end; ++i) out[i * matrix.columns + j] = matrix.column(j)[i];
  }
}

}  // namespace

SparseMatrix transposed(const SparseView& matrix) {
  return sort_by_column(matrix.columns, matrix.rows, matrix.starts[matrix.columns], [&](const auto& visit) {
    for (std::size_t j = 0; j < matrix.columns; ++j) {
      for (std::size_t k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k)
        visit(matrix.indices[k], j, matrix.values[k]);
    }
  });
}

DenseMatrix transposed(const DenseView& matrix) {
  DenseMatrix result{matrix.columns, matrix.rows, Buffer<double>(matrix.rows * matrix.columns)};
  parallel_blocks(matrix.rows, 32, [&](std::size_t begin, std::size_t end) {
    transpose_rows(matrix, begin, end, result.values.data());
  });
  return result;
}

void transpose(const DenseView& matrix, std::span<double> out) {
  transpose_rows(matrix, 0, matrix.rows, out.data());
}

}  // namespace foursplit::detail
