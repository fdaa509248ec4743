#pragma once

#include "core/options.hpp"
#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// Throws an OptionError for a field out of its range, or for fields that do not go together.
void check(CompletionOptions options);

}  // namespace foursplit::detail::completion
