#pragma once

#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// Those of neighbours, popularity and time.
OptionTable choice_options(CompletionOptions& options);

/// Throws an OptionError if they do not go together, or with the others.
void check_choice_options(const CompletionOptions& options);

/// For a warm start: each that is `auto` keeps the earlier model's choice.
void inherit_choice_options(CompletionOptions& options, const CompletionOptions& earlier, bool has_times);

}  // namespace foursplit::detail::completion
