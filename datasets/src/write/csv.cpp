#include "write/csv.hpp"

#include <algorithm>
#include <array>

#include "cells/number.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

void append_cell(std::string& text, std::string_view cell, char delimiter) {
  const bool is_ascii_text = std::ranges::all_of(cell, [](char byte) { return byte >= ' ' && byte <= '~'; });
  const std::string escaped = is_ascii_text ? std::string() : printable(cell);
  if (!is_ascii_text) cell = escaped;
  const std::string_view content = trim(cell);
  const bool is_formula =
      content.find_first_of("=+-@") == 0 && !parse_plain_number(content) && !parse_plain_number(content, ',');
  // Spreadsheets split at commas and semicolons whatever was meant, which could expose a formula.
  const std::array<char, 4> special = {'"', delimiter, delimiter == '\t' ? '"' : ',',
                                       delimiter == '\t' ? '"' : ';'};
  const bool needs_quotes = cell.find_first_of(special.data(), 0, special.size()) != std::string_view::npos ||
                            content.size() != cell.size() || cell.starts_with('#') ||
                            (cell.empty() && delimiter == ' ');
  if (needs_quotes) text += '"';
  if (is_formula) text += '\'';
  if (needs_quotes) {
    for (const char byte : cell) text.append(byte == '"' ? 2 : 1, byte);
    text += '"';
  } else {
    text += cell;
  }
}

}  // namespace foursplit::detail
