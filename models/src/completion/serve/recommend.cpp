#include "completion/serve/recommend.hpp"

#include <cmath>
#include <numeric>

#include "core/fail.hpp"
#include "core/options.hpp"
#include "core/text.hpp"
#include "core/top_k.hpp"

namespace foursplit::detail::completion {
namespace {

/// Rising, without repeats and unknown ids.
std::vector<Index> find_all(const Dictionary& known, const std::vector<std::string>& ids) {
  std::vector<Index> numbers;
  for (const std::string& id : ids) {
    if (const Known number = known.find(id)) numbers.push_back(*number);
  }
  sort_distinct(numbers);
  return numbers;
}

}  // namespace

Recommender::Recommender(const Model& model, const RecommendOptions& options)
    : model_(model),
      top_(options.top),
      min_count_(options.min_count),
      keep_seen_(options.keep_seen),
      excluded_(find_all(model.ids[by_column], options.exclude)) {
  if (options.top < 1 || options.min_count < 0) {
    RecommendOptions wrong = options;
    validate(option_table(wrong));
  }
  if (options.only_candidates || !options.candidates.empty())
    candidates_ = find_all(model.ids[by_column], options.candidates);
}

bool Recommender::allows(Index column) const {
  return model_.column_counts[column] >= min_count_ && !std::ranges::binary_search(excluded_, column);
}

std::vector<Scored> Recommender::best_by(FunctionRef<double(Index)> score,
                                         std::span<const Index> seen) const {
  TopK<Scored, decltype(&better)> list(top_, better);
  for (Index at = 0; at < (candidates_ ? candidates_->size() : model_.size(by_column)); ++at) {
    const Index column = candidates_ ? (*candidates_)[at] : at;
    if (allows(column) && !std::ranges::binary_search(seen, column)) list.offer({column, score(column)});
  }
  return list.take();
}

std::vector<std::vector<Scored>> Recommender::rank_all_columns(std::vector<RowView> rows) const {
  const auto allowed = [this](Index column) { return allows(column); };
  if (model_.form.implicit) return model_.choice_scorer().rank(rows, top_, keep_seen_, allowed);
  for (RowView& row : rows) {
    if (keep_seen_) row.seen = {};
  }
  return model_.ranker().rank(rows, top_, allowed);
}

std::vector<std::vector<Scored>> Recommender::rank(const std::vector<RowView>& rows) const {
  std::vector<std::vector<Scored>> lists;
  if (!candidates_) lists = rank_all_columns(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto score = [&](Index column) { return model_.score(rows[i], column); };
    if (candidates_) lists.push_back(best_by(score, keep_seen_ ? std::span<const Index>() : rows[i].seen));
    for (Scored& entry : lists[i]) entry.score = score(entry.column);
    std::ranges::sort(lists[i], better);
    for (Scored& entry : lists[i]) entry.score = model_.clip(entry.score, entry.column);
  }
  return lists;
}

std::vector<Scored> Recommender::similar(std::string_view column) const {
  const Known own = model_.ids[by_column].find(column);
  if (!own) fail("the model has no column {}", quote(column));
  const Block<float>& factors = model_.solution.factors[by_column];
  const auto product = [&](Index a, Index b) {
    return precise_dot(factors[a], factors[b], factors.columns());
  };
  const double own_squares = product(*own, *own);
  const auto cosine = [&](Index other) {
    const double lengths = std::sqrt(own_squares * product(other, other));
    return lengths > 0 ? std::clamp(product(*own, other) / lengths, -1.0, 1.0) : 0;
  };
  return best_by(cosine, {&*own, 1});
}

}  // namespace foursplit::detail::completion
