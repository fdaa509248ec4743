#pragma once

#include "commands/saved_model.hpp"
#include "completion/serve/evaluate.hpp"

namespace foursplit::cli {

struct Evaluation {
  RatingData truth;
  CompletionScores scores;
  std::int64_t top = 0;  ///< The length of the lists that were scored, if any were.
};

/// Reads the query's data once, and scores the model on it.
Evaluation evaluate_file(const completion::Model& model, const Query& query);

/// What `evaluate` prints.
Facts to_json(const Evaluation& evaluation);

}  // namespace foursplit::cli
