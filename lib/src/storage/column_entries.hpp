#pragma once

#include "storage/matrix.hpp"

namespace foursplit::detail {

/// Calls visit(row, value) for a column's stored entries, by rising row.
template <class Visit>
void for_each_entry(const MatrixView& matrix, std::size_t column, Visit&& visit) {
  if (const auto* dense = std::get_if<DenseView>(&matrix)) {
    const double* values = dense->column(column).data();
    for (std::size_t row = 0, rows = dense->rows; row < rows; ++row) visit(row, values[row]);
    return;
  }
  const auto& sparse = std::get<SparseView>(matrix);
  for (std::size_t at = sparse.starts[column]; at < sparse.starts[column + 1]; ++at)
    visit(std::size_t{sparse.indices[at]}, sparse.values[at]);
}

}  // namespace foursplit::detail
