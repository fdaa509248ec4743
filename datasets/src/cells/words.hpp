#pragma once

#include <string>
#include <string_view>

namespace foursplit::detail {

/// Empty, NA, N/A, #N/A, <NA>, NaN, null or ?, in any letter case.
bool is_missing_word(std::string_view text);

/// None or \N, as Python and databases write it. It is missing among numbers, and a word among words.
bool is_null_word(std::string_view text);

/// What a cell that is neither a number nor missing looks like.
enum class WordKind : unsigned char {
  plain,
  code,  ///< A letter, and digits further on.
  null,
  date,       ///< Or a time of day.
  infinite,   ///< Spelled out, or too large for a double.
  separated,  ///< A number under the other decimal mark, or with commas that may be either.
  decorated,  ///< A number with a currency, a percent sign, brackets or a trailing minus.
};

WordKind kind_of_word(std::string_view text);

/// "'abc' is not a number", with the likely cause where there is one.
std::string not_a_number(std::string_view text);

/// "Total", "Sum", "Average" and the like.
bool is_totals_word(std::string_view text);

}  // namespace foursplit::detail
