#pragma once

#include <vector>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// One for each entry, in order.
std::vector<double> predict_entries(const Model& model, const RatingData& pairs);

CompletionScores evaluate(const Model& model, const RatingData& truth, const ScoreOptions& options);

}  // namespace foursplit::detail::completion
