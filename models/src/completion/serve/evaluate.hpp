#pragma once

#include <vector>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// One for each entry, in order.
std::vector<double> predict_entries(const Model& model, const RatingData& pairs);

/// Scores rankings too if `top` is positive.
CompletionScores evaluate(const Model& model, const RatingData& truth, std::int64_t top);

}  // namespace foursplit::detail::completion
