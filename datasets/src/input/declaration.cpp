#include "input/declaration.hpp"

#include <algorithm>

namespace foursplit::detail {

void append_declared_cell(std::string& text, std::string_view cell) {
  // Those up to the comma include the quote, the comment's mark, the space and the control characters.
  const auto is_special = [](char byte) { return static_cast<unsigned char>(byte) <= ','; };
  if (std::ranges::none_of(cell, is_special)) {
    text += cell;
  } else {
    text += '"';
    for (const char byte : cell)
      text.append(byte == '"' ? 2 : 1, byte == '\n' || byte == '\r' || byte == '\0' ? ' ' : byte);
    text += '"';
  }
  text += ',';
}

void end_declared_row(std::string& text) {
  text.pop_back();
  if (text.empty() || text.back() == '\n') text += "\"\"";  // An empty line would be no row.
}

}  // namespace foursplit::detail
