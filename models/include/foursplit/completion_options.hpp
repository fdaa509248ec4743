#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/run.hpp"

namespace foursplit {

/// What becomes of a pair that is given twice with different values.
enum class Duplicates { error, mean, last };

/// An empty optional is `auto`. docs/completion.md describes each field under its flag's name.
struct CompletionOptions {
  std::optional<double> lambda = std::nullopt;
  std::optional<double> offset_ridge = std::nullopt;
  Bounds bounds = {.lower = 0};
  double bounds_weight = 1;
  std::optional<std::int64_t> max_rank = std::nullopt;
  bool offsets = true;
  bool weighting = true;
  std::optional<bool> column_scaling = std::nullopt;
  Duplicates duplicates = Duplicates::mean;
  bool implicit = false;
  std::optional<double> unobserved_weight = std::nullopt;
  RunOptions run = {};
};

struct RecommendOptions {
  std::int64_t top = 10;
  std::vector<std::string> exclude = {};
  std::vector<std::string> candidates = {};  ///< If there are any, only these are ranked.
  bool keep_seen = false;                    ///< Also offer the columns that were observed in the row.
  std::int64_t min_count = 0;                ///< Leave out columns with fewer observations.
};

struct Recommendation {
  std::string column = {};
  double score = 0;  ///< The prediction, or for `similar` the cosine.
};

struct CompletionScores {
  std::int64_t samples = 0;
  std::int64_t unseen = 0;  ///< Pairs with an unknown id.
  double rmse = 0;          ///< A choice counts as the value 1.
  double mae = 0;
  /// The rest are means over this many rows: the known ones that have an entry in a known column.
  std::int64_t ranked_rows = 0;
  double recall = 0;
  double ndcg = 0;
  double popular_recall = 0;  ///< Of the most observed columns.
  double popular_ndcg = 0;
};

}  // namespace foursplit
