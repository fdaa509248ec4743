#pragma once

#include <cstddef>
#include <span>

namespace foursplit::detail {

/// One column's last number and what stands above it. Cells that are no numbers count for nothing.
struct ColumnTotal {
  double sum = 0;
  double largest = 0;  ///< In magnitude.
  double last = 0;     ///< NaN if it is no number.

  /// Moves `last` above, and puts the cell in its place.
  void push(double cell);
};

/// How many of a table's columns it takes to tell.
constexpr std::size_t totalled_columns = 16;

/// Whether the last of `rows` rows holds the sums of the others, beyond what chance would give.
bool is_sum_of_rows(std::span<const ColumnTotal> columns, std::size_t rows);

}  // namespace foursplit::detail
