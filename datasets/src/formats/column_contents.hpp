#pragma once

#include <string_view>
#include <vector>

#include "table/layout.hpp"

namespace foursplit::detail {

/// How many of a column's first cells are of each kind.
struct ColumnContents {
  std::size_t holes = 0;
  std::size_t filled = 0;
  std::size_t numbers = 0;
  std::size_t fractions = 0;
  std::size_t unix_times = 0;  ///< Numbers that would be times from 1989 to 2100.
  std::size_t dates = 0;

  bool mostly(std::size_t count) const { return 2 * count > filled; }
};

/// For each column, from the rows in the table's head.
std::vector<ColumnContents> survey_columns(std::string_view head, const Layout& layout, const Origin& origin);

}  // namespace foursplit::detail
