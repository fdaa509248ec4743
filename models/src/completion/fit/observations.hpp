#pragma once

#include <string>
#include <vector>

#include "completion/fit/problem.hpp"
#include "formats/triplets.hpp"
#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// Throws an Error that names the first value out of bounds, or the first negative count. Any bounds by
/// column take the place of the options'.
void check_values(const Triplets& entries, const CompletionOptions& options,
                  std::span<const Bounds> column_bounds = {});

/// Sorts the entries and leaves one for each pair: counts add up, and values follow the rule for duplicates.
Observations observe(const Triplets& entries, const CompletionOptions& options,
                     std::vector<std::string>& warnings);

}  // namespace foursplit::detail::completion
