#pragma once

#include "core/options.hpp"
#include "foursplit/read_options.hpp"

namespace foursplit::cli {

/// --format, --delimiter, --decimal, --header, --no-header and --encoding.
OptionTable read_flags(ReadOptions& options);

}  // namespace foursplit::cli
