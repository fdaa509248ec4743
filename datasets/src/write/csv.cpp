#include "write/csv.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "cells/number.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

void append_number(std::string& text, double value, char decimal) {
  if (std::isnan(value)) return;
  std::array<char, 32> digits{};
  // A whole number stays one: 100000 is no shorter to a reader as 1e+05.
  const bool whole = std::abs(value) < 1e15 && value == std::trunc(value);
  char* const limit = digits.data() + digits.size();
  char* end = whole ? std::to_chars(digits.data(), limit, value, std::chars_format::fixed).ptr
                    : std::to_chars(digits.data(), limit, value).ptr;
  if (decimal != '.') std::replace(digits.data(), end, '.', decimal);
  text.append(digits.data(), end);
}

std::string format_number(double value) {
  std::string text;
  append_number(text, value);
  return text;
}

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
