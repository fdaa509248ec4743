#pragma once

#include "core/options.hpp"

namespace foursplit::cli {

/// --json.
Option json_option(bool& as_json);

/// Prints an object on standard output: as JSON, or as a short table for people.
void print_result(const Facts& result, bool as_json);

}  // namespace foursplit::cli
