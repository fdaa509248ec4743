#pragma once

#include <cstddef>
#include <span>

namespace foursplit::detail {

/// One column's last number and what stands above it. Cells that are no numbers count for nothing.
struct ColumnTotal {
  double sum = 0;
  double largest = 0;  ///< In magnitude.
  double addends = 0;  ///< Those that are not 0.
  double last = 0;     ///< NaN if it is no number.

  /// Moves `last` above, and puts the cell in its place.
  void push(double cell);
};

/// How many of a table's columns it takes to tell.
constexpr std::size_t totalled_columns = 16;

/// Whether the last row holds the sums of the others, beyond what chance gives in a small table.
bool is_sum_of_rows(std::span<const ColumnTotal> columns);

}  // namespace foursplit::detail
