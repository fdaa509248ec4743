#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace foursplit::detail {

/// Keeps keys in the order given. Include <nlohmann/json.hpp> to use one.
using Json = nlohmann::ordered_json;

constexpr std::size_t json_depth_limit = 64;
constexpr std::size_t json_key_limit = 1000;  ///< In one object.

/// Throws an Error that names `name` and the line. A key that an object repeats is not detected.
Json parse_json(std::string_view text, std::string_view name);

/// Indented, with control characters escaped and broken UTF-8 replaced.
std::string format_json(const Json& value);

/// JSON has no NaN or infinity, and they are written as null. This reads null as NaN.
double number_of(const Json& value);

/// A whole number from 0 up. Throws an Error for anything else, where the library would wrap −1 around.
std::size_t count_of(const Json& value);

}  // namespace foursplit::detail
