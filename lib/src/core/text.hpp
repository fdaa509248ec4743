#pragma once

#include <span>
#include <string>
#include <string_view>

namespace foursplit::detail {

std::string_view trim(std::string_view text);

/// Lower case for Latin, Greek and Cyrillic letters in UTF-8, whatever the locale.
std::string fold_case(std::string_view text);

/// The text with control characters and broken UTF-8 written as \xNN, so that it is safe on a terminal.
std::string printable(std::string_view text);

/// A user's text for a message: printable, shortened if long, and in single quotes.
std::string quote(std::string_view text);

/// "; did you mean 'x'?" for the nearest of `known`, or nothing if none is near.
std::string suggest(std::string_view typed, std::span<const std::string> known);

}  // namespace foursplit::detail
