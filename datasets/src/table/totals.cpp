#include "table/totals.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail {

void ColumnTotal::push(double cell) {
  if (!std::isnan(last)) {
    sum += last;
    addends += last != 0 ? 1 : 0;
    largest = std::max(largest, std::abs(last));
  }
  last = cell;
}

bool is_sum_of_rows(std::span<const ColumnTotal> columns) {
  double evidence = 0;
  bool stands_out = false;
  for (const ColumnTotal& column : columns) {
    if (std::isnan(column.last)) continue;
    // Spreadsheets save the digits that they show.
    if (!(std::abs(column.sum - column.last) <= 1e-3 * std::max(std::abs(column.last), column.largest))) {
      return false;
    }
    if (column.last != 0 && column.addends >= 3) evidence += column.addends;
    stands_out = stands_out || std::abs(column.last) > 1.01 * column.largest;
  }
  return stands_out && evidence >= 8;
}

}  // namespace foursplit::detail
