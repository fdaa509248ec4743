#include "table/totals.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail {

void ColumnTotal::push(double cell) {
  if (!std::isnan(last)) {
    sum += last;
    largest = std::max(largest, std::abs(last));
  }
  last = cell;
}

bool is_sum_of_rows(std::span<const ColumnTotal> columns, std::size_t rows) {
  std::size_t agreeing = 0;
  bool stands_out = false;
  for (const ColumnTotal& column : columns) {
    if (std::isnan(column.last)) continue;
    // Spreadsheets save the digits that they show.
    if (!(std::abs(column.sum - column.last) <= 1e-3 * std::max(std::abs(column.last), column.largest))) {
      return false;
    }
    if (column.last != 0) ++agreeing;
    stands_out = stands_out || std::abs(column.last) > 1.01 * column.largest;
  }
  return rows >= 4 && stands_out && agreeing >= (rows > 20 ? 1U : 2U);
}

}  // namespace foursplit::detail
