#include "cells/number.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

namespace foursplit::detail {
namespace {

constexpr std::string_view typographic_minus = "−";

/// The length of the thousands separator at the start of the text, or 0.
std::size_t separator_length(std::string_view text, const Dialect& dialect) {
  if (text.starts_with(dialect.decimal == '.' ? ',' : '.')) return dialect.decimal_known ? 1 : 0;
  for (const std::string_view mark : {" ", "'", "\u00A0", "\u2009", "\u202F", "’"}) {
    if (text.starts_with(mark)) return mark.size();
  }
  return 0;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

/// Groups have three digits; in the Indian style, all but the last have two.
std::optional<double> parse_grouped(std::string_view text, const Dialect& dialect) {
  std::string plain(take_digits(text));
  if (plain.empty() || plain.size() > 3 || plain[0] == '0') return std::nullopt;
  const std::string_view separator = text.substr(0, separator_length(text, dialect));
  std::size_t last_group = 0;
  while (!separator.empty() && text.starts_with(separator)) {
    text.remove_prefix(separator.size());
    const std::string_view group = take_digits(text);
    last_group = group.size();
    if (last_group != 3 && (last_group != 2 || separator != ",")) return std::nullopt;
    plain += group;
  }
  if (last_group != 3 || (!text.empty() && text[0] != dialect.decimal)) return std::nullopt;
  return parse_plain_number(plain.append(text), dialect.decimal);
}

}  // namespace

const char* scan_long_number(const char* text, const char* end, char decimal, double& value) {
  if (text == end || (!is_digit(*text) && *text != decimal)) return nullptr;
  const auto [next, error] = fast_float::from_chars_advanced(
      text, end, value, fast_float::parse_options(fast_float::chars_format::general, decimal));
  // Some versions call an underflow to zero out of range.
  return error != std::errc::invalid_argument && std::isfinite(value) ? next : nullptr;
}

std::optional<double> parse_plain_number(std::string_view text, char decimal) {
  if (text.empty()) return std::nullopt;
  const bool negative = text[0] == '-';
  const char* end = text.data() + text.size();
  double value = 0;
  if (scan_long_number(text.data() + (negative || text[0] == '+' ? 1 : 0), end, decimal, value) != end) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<double> parse_number(std::string_view text, const Dialect& dialect) {
  if (dialect.doubts_point && text.find('.') != std::string_view::npos &&
      parse_number(text, {.decimal = ',', .decimal_known = true})) {
    return std::nullopt;
  }
  if (const auto plain = parse_plain_number(text, dialect.decimal)) return plain;
  const bool typographic = text.starts_with(typographic_minus);
  const bool negative = typographic || text.starts_with('-');
  text.remove_prefix(typographic ? typographic_minus.size() : negative || text.starts_with('+') ? 1 : 0);
  if (text.empty() || !is_digit(text[0])) return std::nullopt;
  std::optional<double> size = typographic ? parse_plain_number(text, dialect.decimal) : std::nullopt;
  if (!size) size = parse_grouped(text, dialect);
  return size && negative ? -*size : size;
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  std::uint64_t value = 0;
  const auto [next, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && next == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

}  // namespace foursplit::detail
