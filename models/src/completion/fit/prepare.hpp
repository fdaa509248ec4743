#pragma once

#include <optional>
#include <string>
#include <vector>

#include "completion/fit/row_sizes.hpp"
#include "formats/triplets.hpp"

namespace foursplit::detail::completion {

/// What was done to some values before their fit.
struct Preparation {
  RowSizes row_sizes;
  double weight_unit = 1;         ///< The weights were divided by this, their mean.
  std::optional<Lines> all_rows;  ///< As they were, if entries were left out.
};

/// Scales the rows if `row_scaling` says so, and resolves it. Then leaves out the entries of weight 0, and
/// with a warning those that look mistyped. The data must come from these triplets.
Preparation prepare_values(Observations& data, const Triplets& entries, bool is_grid,
                           const Categories& categories, CompletionOptions& options,
                           std::vector<std::string>& warnings);

}  // namespace foursplit::detail::completion
