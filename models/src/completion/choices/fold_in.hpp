#pragma once

#include <vector>

#include "completion/serve/fold_in.hpp"

namespace foursplit::detail::completion {

/// Lets the pairs that `observe` made of new entries fade as those of training did, if both have times.
void fade_new_choices(const Model& model, const Triplets& entries, Observations& pairs);

/// A row of such pairs, with the factor that minimises the model's objective. `columns` has the model's
/// number for each of theirs.
NewRow fold_in_choices(const Model& model, const Observations& pairs, std::size_t row,
                       const std::vector<Known>& columns);

/// The row that has made the choices of both, as if their counts were added. Throws for a model of values.
NewRow join_histories(const Model& model, const RowView& first, const RowView& second);

/// For each of the columns, the row's own choices that add most to its score, and how much. Throws for a
/// model of values.
std::vector<std::vector<Scored>> explain(const Model& model, const RowView& row,
                                         const std::vector<Scored>& columns);

}  // namespace foursplit::detail::completion
