#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/option_table.hpp"
#include "foursplit/read_options.hpp"
#include "foursplit/run.hpp"
#include "foursplit/side_features.hpp"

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
  std::optional<std::int64_t> neighbours = std::nullopt;
  std::optional<double> neighbour_ridge = std::nullopt;
  std::vector<double> blend = {};  ///< The weights of low rank, neighbours and popularity; empty for `auto`.
  std::optional<double> half_life = std::nullopt;  ///< In days, for data with times.
  /// With a given lambda, a model of choices is low rank alone unless one of these asks for the other parts.
  bool auto_neighbours = false;
  bool auto_blend = false;
  /// Sweeps of averaging. With a given lambda it is 0, unless `auto_average` asks for the choice.
  std::optional<std::int64_t> average = std::nullopt;
  bool auto_average = false;
  std::optional<bool> row_scaling = std::nullopt;
  /// These two are data, and so not in the option table. The model keeps them.
  std::optional<SideFeatures> row_features = std::nullopt;
  std::optional<SideFeatures> column_features = std::nullopt;
  /// In a grid, lifts the lower bound from each column that has a cell below it.
  bool bounds_by_column = false;
};

/// The run's options included.
OptionTable option_table(CompletionOptions& options);

/// What a file is read for.
enum class Purpose { fitting, evaluating, folding_in };

struct FilePredictions {
  std::int64_t samples = 0;
  std::int64_t unseen = 0;  ///< Pairs with an unknown id.
  std::vector<std::string> warnings = {};
};

using PredictionConsumer = std::function<void(const std::vector<double>& batch)>;

/// How a grid's holes are filled.
struct FillOptions {
  bool round = false;  ///< With whole numbers, in a column whose cells in training were.
  bool draw = false;   ///< With one draw, for multiple imputation, and not with the mean.
  std::int64_t seed = 0;
  ReadOptions read = {};
};

struct RecommendOptions {
  std::int64_t top = 10;
  std::vector<std::string> exclude = {};
  std::vector<std::string> candidates = {};  ///< If there are any, only these are ranked.
  bool keep_seen = false;                    ///< Also offer the columns that were observed in the row.
  std::int64_t min_count = 0;                ///< Leave out columns with fewer observations.
  bool only_candidates = false;              ///< Even if there are none, which gives an empty list.
};

OptionTable option_table(RecommendOptions& options);

struct Recommendation {
  std::string column = {};
  double score = 0;  ///< The prediction, or for `similar` the cosine.
};

/// For many lists at once.
struct ListOptions {
  RecommendOptions request = {};
  bool explain = false;      ///< Fills in the lists' reasons.
  bool add_history = false;  ///< For new entries: a row that the model knows keeps its choices besides.
};

OptionTable option_table(ListOptions& options);

struct RankedList {
  std::string row = {};
  std::vector<Recommendation> columns = {};
  /// If asked for: for each of those, the row's own choices that add most to its score, and how much.
  std::vector<std::vector<Recommendation>> reasons = {};
};

using ListConsumer = std::function<void(const std::vector<RankedList>& batch)>;

struct ScoreOptions {
  /// The length of the lists to score, or 0 for none. By default 10 for a model of choices, and otherwise 0.
  std::optional<std::int64_t> top = std::nullopt;
  bool keep_seen = false;  ///< The lists offer a row's own columns too, so that repeats count.
  std::optional<double> interval = std::nullopt;  ///< The level of the intervals whose coverage is wanted.
};

struct CompletionScores {
  std::int64_t samples = 0;
  std::int64_t unseen = 0;  ///< Pairs with an unknown id.
  double rmse = 0;          ///< A choice counts as the value 1.
  double mae = 0;
  /// The rest are means over this many rows: the known ones that want a known column.
  std::int64_t ranked_rows = 0;
  double recall = 0;
  double ndcg = 0;
  double popular_recall = 0;  ///< Of the most observed columns.
  double popular_ndcg = 0;
  std::int64_t top = 0;          ///< The length of the lists, if any were scored.
  std::int64_t repeats = 0;      ///< Pairs that the model has seen. They are wanted only with `keep_seen`.
  std::int64_t zero_counts = 0;  ///< Pairs that were shown and not chosen. They are never wanted.
  std::vector<std::string> notes = {};            ///< On what was left out.
  std::optional<double> coverage = std::nullopt;  ///< The share of the values within their intervals.
};

/// What `evaluate --json` prints.
Facts to_facts(const CompletionScores& scores);

}  // namespace foursplit
