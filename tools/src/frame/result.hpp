#pragma once

#include "common/options.hpp"

namespace foursplit::cli {

/// --json.
detail::Option json_option(bool& as_json);

/// Prints an object on standard output: as JSON, or as a short table for people.
void print_result(const detail::Json& result, bool as_json);

}  // namespace foursplit::cli
