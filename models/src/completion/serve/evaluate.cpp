#include "completion/serve/evaluate.hpp"

#include <cmath>

#include "completion/serve/intervals.hpp"
#include "completion/serve/recommend.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {
namespace {

/// For each of the model's rows, its entries of the truth that a list could hold, rising and distinct.
std::vector<std::vector<Index>> wanted_columns(const Model& model, const Triplets& entries,
                                               const Both<std::vector<Known>>& known, bool keep_seen,
                                               CompletionScores& scores) {
  std::vector<std::vector<Index>> wanted(model.size(by_row));
  for (std::size_t e = 0; e < entries.values.size(); ++e) {
    const Known row = known[by_row][entries.rows[e]];
    const Known column = known[by_column][entries.columns[e]];
    if (!row || !column) continue;
    if (model.form.implicit && entries.values[e] <= 0) {
      ++scores.zero_counts;
      continue;
    }
    const bool repeats = std::ranges::binary_search(model.seen[*row], *column);
    scores.repeats += repeats ? 1 : 0;
    if (keep_seen || !repeats) wanted[*row].push_back(*column);
  }
  for (std::vector<Index>& columns : wanted) sort_distinct(columns);
  return wanted;
}

void note_left_out(const std::string& source, bool keep_seen, CompletionScores& scores) {
  if (scores.repeats > 0 && !keep_seen) {
    scores.notes.push_back(
        fmt::format("{}: {} of {} entries repeat a pair of the training data, and are left out of recall and "
                    "NDCG; `keep_seen` counts them",
                    source, scores.repeats, scores.samples));
  }
  if (scores.zero_counts > 0) {
    scores.notes.push_back(
        fmt::format("{}: {} of {} entries have no count above 0, and are left out of recall and NDCG", source,
                    scores.zero_counts, scores.samples));
  }
}

void score_rankings(const Model& model, const std::vector<std::vector<Index>>& wanted, bool keep_seen,
                    CompletionScores& scores) {
  const std::int64_t top = scores.top;
  std::vector<Index> rows;
  for (Index i = 0; i < wanted.size(); ++i) {
    if (!wanted[i].empty()) rows.push_back(i);
  }
  const std::vector<Index> by_count =
      by_falling_score({model.column_counts.begin(), model.column_counts.end()});
  const Recommender recommender(model, {.top = top, .keep_seen = keep_seen});
  std::vector<RankingQuality> ours(rows.size());
  std::vector<RankingQuality> popular(rows.size());
  parallel_blocks(rows.size(), Recommender::batch, [&](std::size_t begin, std::size_t end) {
    std::vector<RowView> views;
    for (std::size_t r = begin; r < end; ++r) views.push_back(model.row(rows[r]));
    const auto lists = recommender.rank(views);
    for (std::size_t r = begin; r < end; ++r) {
      ours[r] = ranking_quality(lists[r - begin], wanted[rows[r]], top);
      const std::span<const Index> seen = keep_seen ? std::span<const Index>() : model.seen[rows[r]];
      popular[r] = ranking_quality(first_unseen(by_count, seen, top), wanted[rows[r]], top);
    }
  });
  scores.ranked_rows = static_cast<std::int64_t>(rows.size());
  const auto mean = [&](const std::vector<RankingQuality>& qualities, double RankingQuality::* member) {
    double sum = 0;
    for (const RankingQuality& quality : qualities) sum += quality.*member;
    return rows.empty() ? 0 : sum / static_cast<double>(rows.size());
  };
  scores.recall = mean(ours, &RankingQuality::recall);
  scores.ndcg = mean(ours, &RankingQuality::ndcg);
  scores.popular_recall = mean(popular, &RankingQuality::recall);
  scores.popular_ndcg = mean(popular, &RankingQuality::ndcg);
}

std::vector<double> predict_known(const Model& model, const Triplets& entries,
                                  const Both<std::vector<Known>>& known) {
  std::vector<double> predictions(entries.values.size());
  parallel_blocks(predictions.size(), 16384, [&](std::size_t begin, std::size_t end) {
    for (std::size_t e = begin; e < end; ++e) {
      predictions[e] =
          model.predict(model.row(known[by_row][entries.rows[e]]), known[by_column][entries.columns[e]]);
    }
  });
  return predictions;
}

double coverage_of(const Intervals& intervals, const Triplets& entries,
                   const Both<std::vector<Known>>& known) {
  if (!entries.has_values)
    fail("{}: there are pairs but no values for the intervals to hold", entries.source);
  double covered = 0;
  for (std::size_t e = 0; e < entries.values.size(); ++e) {
    const auto [value, lower, upper] =
        intervals.at(known[by_row][entries.rows[e]], known[by_column][entries.columns[e]]);
    covered += entries.values[e] >= lower && entries.values[e] <= upper ? 1 : 0;
  }
  return covered / static_cast<double>(entries.values.size());
}

}  // namespace

std::vector<double> predict_entries(const Model& model, const RatingData& pairs) {
  return predict_known(model, pairs.entries, {model.match(pairs, by_row), model.match(pairs, by_column)});
}

CompletionScores evaluate(const Model& model, const RatingData& truth, const ScoreOptions& options) {
  const std::int64_t top = options.top.value_or(model.form.implicit ? RecommendOptions().top : 0);
  if (options.keep_seen && top == 0) fail_option("`keep_seen` is for rankings, which `top` N scores");
  const Triplets& entries = truth.entries;
  if (top < 0) fail_option("`top` must not be negative, and is {}", top);
  if (entries.values.empty()) fail("{}: there is no entry to evaluate on", entries.source);
  const Both<std::vector<Known>> known = {model.match(truth, by_row), model.match(truth, by_column)};
  const std::vector<double> predictions = predict_known(model, entries, known);
  CompletionScores scores{.samples = static_cast<std::int64_t>(predictions.size()), .top = top};
  for (std::size_t e = 0; e < predictions.size(); ++e) {
    const double error =
        predictions[e] - (model.form.implicit ? (entries.values[e] > 0 ? 1 : 0) : entries.values[e]);
    scores.rmse += error * error;
    scores.mae += std::abs(error);
    if (!known[by_row][entries.rows[e]] || !known[by_column][entries.columns[e]]) ++scores.unseen;
  }
  scores.rmse = std::sqrt(scores.rmse / static_cast<double>(scores.samples));
  scores.mae /= static_cast<double>(scores.samples);
  if (!entries.has_values && !model.form.implicit) {
    if (top == 0)
      fail("{}: there are pairs but no values to compare with; `top` N scores rankings", entries.source);
    scores.rmse = scores.mae = std::nan("");
  }
  if (options.interval) scores.coverage = coverage_of(Intervals(model, *options.interval), entries, known);
  if (top == 0) return scores;
  score_rankings(model, wanted_columns(model, entries, known, options.keep_seen, scores), options.keep_seen,
                 scores);
  note_left_out(entries.source, options.keep_seen, scores);
  return scores;
}

}  // namespace foursplit::detail::completion

foursplit::Facts foursplit::to_facts(const CompletionScores& scores) {
  Facts result = {{"samples", scores.samples}, {"unseen", scores.unseen}};
  if (!std::isnan(scores.rmse)) result.update({{"rmse", scores.rmse}, {"mae", scores.mae}});
  if (scores.coverage) result["coverage"] = *scores.coverage;
  if (scores.top == 0) return result;
  result.update({{"top", scores.top},
                 {"ranked_rows", scores.ranked_rows},
                 {"repeats", scores.repeats},
                 {"zero_counts", scores.zero_counts},
                 {"recall", scores.recall},
                 {"ndcg", scores.ndcg},
                 {"popular_recall", scores.popular_recall},
                 {"popular_ndcg", scores.popular_ndcg}});
  return result;
}
