#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace foursplit::detail {

/// What a file or an option says of a column, which its cells cannot show. In `text`, no word is a slip.
enum class ColumnType : char { inferred = 'i', category = 'c', date = 'd', text = 't' };

/// The columns that a format states, so that nothing is left to be guessed. The text that goes with them is
/// their rows alone, with commas and decimal points.
struct Declaration {
  std::vector<std::string> names;
  std::vector<ColumnType> types;
  std::string warning;  ///< Or empty.
};

/// Appends a cell of that text and its comma. A line break in it becomes a space.
void append_declared_cell(std::string& text, std::string_view cell);
/// After a row's last cell, and before its line end.
void end_declared_row(std::string& text);

}  // namespace foursplit::detail
