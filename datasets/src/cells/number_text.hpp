#pragma once

#include <string>

namespace foursplit::detail {

/// Appends the shortest digits that read back as the same number; nothing for NaN.
void append_number(std::string& text, double value, char decimal = '.');
std::string format_number(double value);

}  // namespace foursplit::detail
