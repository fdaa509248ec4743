#include "write/grid.hpp"

#include <cmath>

#include "write/csv.hpp"

namespace foursplit::detail {
namespace {

void append_value(std::string& text, double value, const Dialect& dialect, bool alone) {
  if (std::isnan(value)) {
    if (dialect.delimiter == ' ' || alone) text += "NA";  // An empty cell would vanish.
    return;
  }
  const bool quoted = dialect.decimal == dialect.delimiter;
  if (quoted) text += '"';
  append_number(text, value, dialect.decimal);
  if (quoted) text += '"';
}

}  // namespace

void append_grid(std::string& text, const Grid& grid, bool with_header) {
  const char delimiter = grid.dialect.delimiter;
  const std::string separator(grid.dialect.doubled ? 2 : 1, delimiter);
  const bool named = !grid.row_names.empty();
  if (with_header && !grid.column_names.empty()) {
    if (named && grid.corner) append_cell(text, *grid.corner, delimiter);
    for (std::size_t j = 0; j < grid.columns; ++j) {
      if (j > 0 || (named && grid.corner)) text += separator;
      append_cell(text, grid.column_names[j], delimiter);
    }
    text += '\n';
  }
  for (std::size_t i = 0; i < grid.rows; ++i) {
    if (named) append_cell(text, grid.row_names[i], delimiter);
    for (std::size_t j = 0; j < grid.columns; ++j) {
      if (j > 0 || named) text += separator;
      const double value = grid.values[i * grid.columns + j];
      if (grid.role_of(j) == GridColumn::Role::number || std::isnan(value)) {
        append_value(text, value, grid.dialect, !named && grid.columns == 1);
      } else {
        append_cell(text, grid.kinds[j].levels[static_cast<std::size_t>(value)], delimiter);
      }
    }
    text += '\n';
  }
}

}  // namespace foursplit::detail
