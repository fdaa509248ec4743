#pragma once

#include <cstddef>
#include <numeric>
#include <span>

#include "storage/matrix.hpp"

namespace foursplit::detail {

/// A stable counting sort of entries into `lines` lines, whose starts it returns. list(visit) must call
/// visit(line, data...) for each entry, alike both times; put(place, data...) stores one.
template <class List, class Put>
Buffer<std::size_t> sort_into_lines(std::size_t lines, const List& list, const Put& put) {
  Buffer<std::size_t> starts(lines + 2, 0);
  list([&](std::size_t line, auto... /*data*/) { ++starts[line + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  list([&](std::size_t line, auto... data) { put(starts[line + 1]++, data...); });
  starts.pop_back();
  return starts;
}

/// The matrix of the `count` entries that list(visit) shows to visit(column, row, value), in their order.
template <class List>
SparseMatrix sort_by_column(std::size_t rows, std::size_t columns, std::size_t count, const List& list) {
  SparseMatrix matrix{rows, columns, {}, Buffer<Index>(count), Buffer<double>(count)};
  matrix.starts = sort_into_lines(columns, list, [&](std::size_t place, std::size_t row, double value) {
    matrix.indices[place] = static_cast<Index>(row);
    matrix.values[place] = value;
  });
  return matrix;
}

SparseMatrix transposed(const SparseView& matrix);
DenseMatrix transposed(const DenseView& matrix);
void transpose(const DenseView& matrix, std::span<double> out);

}  // namespace foursplit::detail
