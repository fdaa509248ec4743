#pragma once

#include <string>
#include <vector>

#include "completion/averaging/covariates.hpp"
#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// The options' features for these ids. Throws if a table has none of them, and notes how many it lacks.
Both<LineFeatures> features_of(const CompletionOptions& options, const Both<Dictionary>& ids,
                               std::vector<std::string>& notes);

/// Gives each id that has features and no entries the factor and the offset that its features suggest, and
/// adds it to the model if it is new. A grid gets no new columns.
void place_described_ids(Model& model, const Observations& fitted);

}  // namespace foursplit::detail::completion
