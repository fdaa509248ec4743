#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>

#include "storage/buffer.hpp"

namespace foursplit::detail {

/// A row or column number in compressed storage.
using Index = std::uint32_t;

/// Borrowed numbers, column by column.
struct DenseView {
  std::size_t rows = 0;
  std::size_t columns = 0;
  const double* values = nullptr;

  std::span<const double> column(std::size_t j) const { return {values + j * rows, rows}; }
};

/// Borrowed compressed columns: column j has the entries from starts[j] to starts[j + 1], by rising row.
struct SparseView {
  std::size_t rows = 0;
  std::size_t columns = 0;
  const std::size_t* starts = nullptr;
  const Index* indices = nullptr;
  const double* values = nullptr;
};

struct DenseMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  Buffer<double> values;

  DenseView view() const { return {rows, columns, values.data()}; }
};

/// Unlike arma::sp_mat it keeps explicit zeros, and takes 12 bytes an entry.
struct SparseMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  Buffer<std::size_t> starts = {0};
  Buffer<Index> indices;
  Buffer<double> values;

  SparseView view() const { return {rows, columns, starts.data(), indices.data(), values.data()}; }
};

using Matrix = std::variant<DenseMatrix, SparseMatrix>;
using MatrixView = std::variant<DenseView, SparseView>;

inline MatrixView view_of(const Matrix& matrix) {
  return std::visit([](const auto& stored) { return MatrixView(stored.view()); }, matrix);
}
inline std::size_t rows_of(const MatrixView& matrix) {
  return std::visit([](const auto& view) { return view.rows; }, matrix);
}
inline std::size_t columns_of(const MatrixView& matrix) {
  return std::visit([](const auto& view) { return view.columns; }, matrix);
}

}  // namespace foursplit::detail
