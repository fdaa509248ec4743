#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "foursplit/facts.hpp"

/// Between Facts and JSON's text. The JSON library's header is slow to compile, and only json.cpp includes
/// it.
namespace foursplit::detail {

constexpr std::size_t json_depth_limit = 64;
constexpr std::size_t json_key_limit = 1000;  ///< In one object.

/// Throws an Error that names `name` and the line. A key that an object repeats is not detected.
Facts parse_json(std::string_view text, std::string_view name);

/// Indented, with control characters escaped and broken UTF-8 replaced.
std::string format_json(const Facts& value);

/// On one line, without spaces.
std::string compact_json(const Facts& value);

/// JSON has no NaN or infinity, and they are written as null. This reads null as NaN.
double number_of(const Facts& value);

}  // namespace foursplit::detail
