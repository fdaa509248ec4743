#pragma once

#include <optional>
#include <string>

#include "foursplit/completion.hpp"
#include "report/page.hpp"

namespace foursplit::cli {

/// Data to score a model on, in a section with this heading.
struct CompletionTest {
  std::string heading;
  Ratings truth;
  ScoreOptions options = {};
};

void report_completion(const MatrixCompletion& model, const std::optional<CompletionTest>& test, Page& page);

}  // namespace foursplit::cli
