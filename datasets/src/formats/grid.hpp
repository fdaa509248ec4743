#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/function_ref.hpp"
#include "foursplit/read_options.hpp"
#include "foursplit/table.hpp"
#include "input/dialect.hpp"
#include "input/places.hpp"

namespace foursplit::detail {

struct GridColumn {
  enum class Role : unsigned char {
    number,
    category,  ///< Its holes are to be filled with one of its levels.
    passed,    ///< Dates, identifiers and ignored columns, which are written back as they came.
  };
  Role role = Role::number;
  /// Unless the role is `number`, a cell is a place in these. They are in the order of their appearance.
  std::vector<std::string> levels = {};
};

/// A table with holes. A line of separators alone is an empty row, and a trailing separator an empty cell.
struct Grid {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values;             ///< Row by row; NaN for a hole.
  std::vector<std::string> column_names;  ///< Empty without a header.
  std::vector<std::string> row_names;     ///< Empty unless the first column labels the rows.
  std::optional<std::string> corner;      ///< The header's cell above the row names, if it has one.
  Dialect dialect;
  std::string source;  ///< The file, for messages.
  Places places;       ///< Each row's line.
  std::vector<std::string> warnings;
  std::vector<GridColumn> kinds;  ///< Empty if all the columns hold numbers.

  GridColumn::Role role_of(std::size_t column) const {
    return kinds.empty() ? GridColumn::Role::number : kinds[column].role;
  }
};

/// A model's columns, which settle what a grid's columns are in place of its cells.
struct KnownColumns {
  std::vector<std::string> names;  ///< Empty if it had no header.
  std::vector<GridColumn> kinds;   ///< Empty if all are numbers. A passed column needs no levels.
};

/// For a grid that may have columns of text.
struct GridOptions {
  std::vector<std::string> ignore = {};
  std::vector<std::string> categorical = {};
  const KnownColumns* known = nullptr;
  ReadOptions read = {};
};

/// Reads a table of numbers, or a matrix in any other format. What a sparse one leaves out is a hole under
/// Format::grid, and otherwise 0. A first column of words labels the rows, and any other word is an error.
Grid read_grid(const std::filesystem::path& path, const ReadOptions& options = {});

/// Hands over consecutive rows as grids of their own, each with the header, and returns the warnings.
/// A table takes constant memory.
std::vector<std::string> stream_grid(const std::filesystem::path& path, const ReadOptions& options,
                                     FunctionRef<void(Grid&)> consume);

/// The same for a table as it comes. To write it back, read it with known columns: only then are the numbers
/// in a column of text kept as they were written. Only then, too, is it streamed, each part with its own
/// levels.
Grid read_mixed_grid(const std::filesystem::path& path, const GridOptions& options);
std::vector<std::string> stream_mixed_grid(const std::filesystem::path& path, const GridOptions& options,
                                           FunctionRef<void(Grid&)> consume);

/// read_mixed_grid for a table in memory, and the way back. A column that labels the rows becomes row names.
Grid grid_of(const Table& table, const GridOptions& options);
Table table_of(const Grid& grid);

}  // namespace foursplit::detail
