#pragma once

#include <optional>
#include <vector>

#include "foursplit/completion_options.hpp"
#include "ratings/rating_data.hpp"

namespace foursplit::detail::completion {

/// What a model of a grid keeps of its columns. It is empty for triplets, and in a file of format 1.
struct GridColumns {
  KnownColumns table;          ///< Empty if all hold numbers.
  std::vector<Bounds> bounds;  ///< For each column of the matrix.
  std::vector<Index> whole;    ///< Those whose given cells were all whole numbers, rising.
};

/// Throws if the options do not go with the table.
GridColumns describe_columns(const RatingData& data, const CompletionOptions& options);

/// For each of the matrix's columns that indicates a level, the first of its category. Empty if none does.
std::vector<std::optional<Index>> categories_of(const KnownColumns& table);

}  // namespace foursplit::detail::completion
