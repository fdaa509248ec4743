#pragma once

#include <string>
#include <vector>

#include "formats/triplets.hpp"
#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// Refuses a fit on columns that the reader doubts. Adds notes on columns that it guessed or left alone.
void review_columns(const Triplets& entries, const CompletionOptions& options,
                    std::vector<std::string>& notes);

}  // namespace foursplit::detail::completion
