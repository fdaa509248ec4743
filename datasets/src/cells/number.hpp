#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "core/vectorized.hpp"
#include "input/dialect.hpp"

namespace foursplit::detail {

static_assert(std::endian::native == std::endian::little, "digits are read eight at a time");

inline bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
inline bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }
inline const char* skip_blanks(const char* text) {
  while (is_blank(*text)) ++text;
  return text;
}

/// The whole text as a finite number, with this decimal mark and nothing but a sign and an exponent.
std::optional<double> parse_plain_number(std::string_view text, char decimal = '.');

/// Also reads thousands separators where the dialect leaves no doubt, and the typographic minus.
std::optional<double> parse_number(std::string_view text, const Dialect& dialect);

/// The whole text as digits.
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

struct Digits {
  std::uint64_t value;
  unsigned count;
};

/// The run of digits at `text`, up to eight, without a branch on its length. It reads eight bytes.
FOURSPLIT_INLINE Digits scan_digits(const char* text) {
  constexpr std::uint64_t each = 0x0101010101010101U;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, text, 8);
  bytes ^= '0' * each;
  const unsigned count = std::countr_zero(((bytes + 0x76 * each) | bytes) & 0x80 * each) / 8;
  bytes = bytes << (32 - 4 * count) << (32 - 4 * count);
  // Joins neighbours: digits to pairs, pairs to fours, fours to the whole.
  bytes = (bytes * (10 * 0x100 + 1) >> 8U) & 0x00FF00FF00FF00FFU;
  bytes = (bytes * (100 * 0x10000 + 1) >> 16U) & 0x0000FFFF0000FFFFU;
  return {bytes * (10000 * 0x100000000U + 1) >> 32U, count};
}

/// scan_number's general case, for a number without its sign.
const char* scan_long_number(const char* text, const char* end, char decimal, double& value);

/// Reads a finite number inside a Chunk, and returns its end, or null if there is none. A short one is the
/// quotient of two exact doubles, and so correctly rounded.
FOURSPLIT_INLINE const char* scan_number(const char* text, const char* end, char decimal, double& value) {
  static constexpr std::array<std::int64_t, 9> powers = {1,      10,      100,      1000,     10000,
                                                         100000, 1000000, 10000000, 100000000};
  const bool negative = *text == '-';
  text += static_cast<int>(negative) | static_cast<int>(*text == '+');
  const Digits whole = scan_digits(text);
  const char* next = text + whole.count;
  Digits fraction = {0, 0};
  if (*next == decimal) {
    fraction = scan_digits(next + 1);
    next += fraction.count + 1;
  }
  // From 1 to 15 digits, with no more and no exponent to follow.
  if (whole.count + fraction.count - 1 < 15 && !is_digit(*next) && (*next | 0x20) != 'e') {
    const std::int64_t power = powers[fraction.count];
    value = static_cast<double>(static_cast<std::int64_t>(whole.value * power + fraction.value)) /
            static_cast<double>(power);
  } else {
    next = scan_long_number(text, end, decimal, value);
    if (next == nullptr) return nullptr;
  }
  value = std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) | std::uint64_t{negative} << 63U);
  return next;
}

}  // namespace foursplit::detail
