#pragma once

#include <string>
#include <string_view>

namespace foursplit::detail {

/// Appends the shortest digits that read back as the same number; nothing for NaN.
void append_number(std::string& text, double value, char decimal = '.');
std::string format_number(double value);

/// Appends a user's text as one cell: quoted where it must be, with control characters written as \xNN, and
/// behind an apostrophe if a spreadsheet would take it for a formula. A number such as "+1" stays as it is.
void append_cell(std::string& text, std::string_view cell, char delimiter = ',');

}  // namespace foursplit::detail
