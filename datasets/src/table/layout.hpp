#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cells/column_kind.hpp"
#include "cells/missing.hpp"
#include "foursplit/read_options.hpp"
#include "input/dialect.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail {

enum class TableKind {
  table,
  grid,  ///< A line of separators alone is a row, and a trailing separator a cell.
  ids,   ///< Cells may be ids, so that a word among numbers is no sign of a header.
  list,  ///< One value a line, unless a header shows more columns.
};

/// What the caller knows of a table.
struct TableHints {
  TableKind kind = TableKind::table;
  /// Whether these cells are, by their names, surely the header.
  std::function<bool(std::span<const std::string>)> is_header = nullptr;
};

/// What the first lines of a table tell of all of it.
struct Layout {
  Dialect dialect;
  TableKind kind = TableKind::table;
  std::size_t width = 0;
  std::size_t spare = 0;           ///< Empty cells after those, from trailing separators.
  std::size_t header_line = 0;     ///< 0 without a header.
  std::size_t body_line = 1;       ///< The first line below the title and the header.
  std::vector<std::string> names;  ///< Distinct. Empty without a header.
  bool index_column = false;       ///< The first column has no name, like the index of pandas and R.
  bool short_header = false;       ///< The header has not even an empty cell for it.
  std::vector<bool> numeric;       ///< Whether each column seems to hold numbers.
  bool labelled = false;           ///< The first column seems to hold words.
  std::vector<std::string> warnings;
  MissingCells missing;
  bool is_declared = false;       ///< By its format, so that even a row of empty cells is one.
  std::vector<ColumnType> types;  ///< Empty unless the source declares them.

  ColumnType type_of(std::size_t column) const {
    return types.empty() ? ColumnType::inferred : types[column];
  }

  /// The header's name, or the number from 1.
  std::string name_of(std::size_t column) const {
    return names.empty() ? std::to_string(column + 1) : names[column];
  }
};

/// The one place that settles a table's delimiter, decimal mark, title and header. Throws if the head holds
/// no row, or can be read in two ways.
Layout find_layout(std::string_view head, const Origin& origin, const ReadOptions& options,
                   const TableHints& hints);

/// The same for a table whose format has declared its columns.
Layout declared_layout(const Declaration& declaration, std::string_view head, const Origin& origin,
                       const ReadOptions& options, const TableHints& hints);

/// Makes the source's chunks whole records of the body.
void go_to_body(TextSource& source, const Layout& layout);

/// Either of the two on the source's head, then go_to_body.
Layout open_table(TextSource& source, const ReadOptions& options, const TableHints& hints = {});

}  // namespace foursplit::detail
