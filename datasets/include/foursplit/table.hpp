#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace foursplit {

/// A column has `numbers` or `codes`, not both.
struct TableColumn {
  std::string name = {};
  std::vector<double> numbers = {};      ///< NaN is a missing cell.
  std::vector<std::int32_t> codes = {};  ///< Places in `levels`; a negative one is a missing cell.
  std::vector<std::string> levels = {};  ///< UTF-8. Each is read like a file's cell: "NA" is missing.
  bool categorical = false;              ///< Its values are categories, even those that are numbers.
};

/// A table in memory. It means what the same table means in a file, and takes the same options, but for those
/// of a file's format and dialect. If no column has a name, it is a table without a header.
struct Table {
  std::vector<TableColumn> columns = {};
  std::vector<std::string> row_names = {};  ///< Like the unnamed first column that pandas and R write.
  std::string name = "the table";           ///< For messages.
};

/// A column of these cells, of which the empty ones are missing.
TableColumn text_column(std::string name, const std::vector<std::string>& cells);

}  // namespace foursplit
