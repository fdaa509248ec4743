#include "completion/choices/scorer.hpp"

#include <cmath>

#include "completion/choices/policy.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail::completion {
namespace {

/// The scores of a batch of rows, besides those from low rank, take at most so many numbers.
constexpr std::size_t most_addends = std::size_t{1} << 18U;

Ranker low_rank_ranker(const Block<float>& factors, const ChoiceParts& parts, double weight) {
  std::vector<float> scales = parts.trends;
  for (float& scale : scales) scale *= static_cast<float>(weight);
  std::vector<float> bases(scales.size());
  if (weight == 0) return {Block<float>(factors.rows(), 0), std::move(bases), std::move(scales)};
  return {factors, std::move(bases), std::move(scales)};
}

FOURSPLIT_VECTORIZED void blend_in_popularity(std::span<float> scores, float own_weight, const float* trends,
                                              float weight, const float* popularity) {
#pragma omp simd
  for (std::size_t j = 0; j < scores.size(); ++j)
    scores[j] = own_weight * trends[j] * scores[j] + weight * popularity[j];
}

double neighbour_score(const Neighbours& neighbours, const RowView& row, Index column) {
  const std::span<const Index> sources = neighbours.lines(Neighbours::by_target)[column];
  const std::span<const float> weights = neighbours.weights(Neighbours::by_target, column);
  const bool searches = row.seen.size() > 8 * sources.size();
  double sum = 0;
  for (std::size_t s = 0, at = 0; s < sources.size(); ++s) {
    if (searches) at = std::ranges::lower_bound(row.seen, sources[s]) - row.seen.begin();
    while (at < row.seen.size() && row.seen[at] < sources[s]) ++at;
    if (at == row.seen.size()) break;
    if (row.seen[at] == sources[s]) sum += static_cast<double>(neighbour_input(row, at)) * weights[s];
  }
  return sum;
}

}  // namespace

Activity activity_of(std::span<const float> strengths) {
  Activity activity;
  double sum = 0;
  for (const float strength : strengths) {
    sum += strength;
    activity.choices += strength > 0 ? 1 : 0;
  }
  if (activity.choices > 0) activity.mean_strength = static_cast<float>(sum / activity.choices);
  return activity;
}

float neighbour_input(const RowView& row, std::size_t position) {
  const float strength = row.strengths[position];
  return strength > 0 ? std::pow(strength / row.activity.mean_strength,
                                 static_cast<float>(policy::choices::history_power))
                      : 0;
}

double popularity_weight(const Blend& blend, std::size_t choices) {
  const double personal = blend.low_rank + blend.neighbours;
  return blend.popularity + personal * policy::choices::short_row_popularity / static_cast<double>(choices);
}

void add_neighbour_scores(const Neighbours& neighbours, const RowView& row, float* scores) {
  if (neighbours.empty()) return;
  for (std::size_t at = 0; at < row.seen.size(); ++at) {
    const float input = neighbour_input(row, at);
    const std::span<const Index> targets = neighbours.lines(Neighbours::by_source)[row.seen[at]];
    const std::span<const float> weights = neighbours.weights(Neighbours::by_source, row.seen[at]);
    for (std::size_t t = 0; t < targets.size(); ++t) scores[targets[t]] += input * weights[t];
  }
}

ChoiceScorer::ChoiceScorer(const Block<float>& column_factors, const ChoiceParts& parts, const Blend& blend)
    : factors_(column_factors),
      parts_(parts),
      blend_(blend),
      popularity_(parts.popularity.begin(), parts.popularity.end()),
      ranker_(low_rank_ranker(column_factors, parts, blend.low_rank)) {}

double ChoiceScorer::popularity_weight_of(const RowView& row) const {
  if (row.activity.choices == 0) return 1;
  if (blend_.popularity > 0) return popularity_weight(blend_, row.activity.choices);
  if (blend_.low_rank > 0 && !is_blank(row, factors_.columns())) return 0;
  for (std::size_t at = 0; at < row.seen.size() && uses_neighbours(); ++at) {
    if (row.strengths[at] > 0 && parts_.neighbours.lines(Neighbours::by_source).count(row.seen[at]) > 0)
      return 0;
  }
  return 1;
}

double ChoiceScorer::score(const RowView& row, Index column) const {
  double personal = 0;
  if (row.factor != nullptr)
    personal = blend_.low_rank * precise_dot(row.factor, factors_[column], factors_.columns());
  if (uses_neighbours()) personal += blend_.neighbours * neighbour_score(parts_.neighbours, row, column);
  return parts_.trends[column] * personal + popularity_weight_of(row) * parts_.popularity[column];
}

std::vector<std::vector<Scored>> ChoiceScorer::rank(std::span<const RowView> rows, std::size_t top,
                                                    bool keep_seen, FunctionRef<bool(Index)> allowed) const {
  const std::size_t columns = parts_.popularity.size();
  const std::size_t batch = round_up(most_addends / columns + 1, 4);
  std::vector<std::vector<Scored>> lists;
  const bool adds = uses_neighbours() || std::ranges::any_of(rows, [&](const RowView& row) {
                      return popularity_weight_of(row) > 0;
                    });
  Buffer<float> addends(adds ? std::min(batch, rows.size()) * columns : 0);
  for (std::size_t first = 0; first < rows.size(); first += batch) {
    const std::span<const RowView> some = rows.subspan(first, std::min(batch, rows.size() - first));
    std::vector<RowView> views(some.begin(), some.end());
    for (std::size_t r = 0; r < views.size(); ++r) {
      if (keep_seen) views[r].seen = {};
      if (!adds) continue;
      float* scores = &addends[r * columns];
      std::fill_n(scores, columns, 0.0F);
      if (uses_neighbours()) add_neighbour_scores(parts_.neighbours, some[r], scores);
      blend_in_popularity({scores, columns}, static_cast<float>(blend_.neighbours), parts_.trends.data(),
                          static_cast<float>(popularity_weight_of(some[r])), popularity_.data());
    }
    for (std::vector<Scored>& list : ranker_.rank(views, top, allowed, addends))
      lists.push_back(std::move(list));
  }
  return lists;
}

}  // namespace foursplit::detail::completion
