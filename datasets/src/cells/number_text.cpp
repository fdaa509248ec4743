#include "cells/number_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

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

}  // namespace foursplit::detail
