#pragma once

#include <string>

#include "core/function_ref.hpp"
#include "input/places.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// A sparse matrix as a list, in any order and perhaps with repeats.
struct Entries {
  std::size_t row_count = 0;
  std::size_t column_count = 0;
  Buffer<Index> rows;
  Buffer<Index> columns;
  Buffer<double> values;
  bool has_values = true;
  Places places;
};

/// Repeats add up, as in SciPy. Throws if the shape is out of all proportion to the entries.
SparseMatrix compress(const Entries& entries, const std::string& source);

/// Leaves the columns for which keep(column) holds. It is asked once for each, in order.
void keep_columns(Matrix& matrix, FunctionRef<bool(std::size_t)> keep);

}  // namespace foursplit::detail
