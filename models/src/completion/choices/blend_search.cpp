#include "completion/choices/blend_search.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "completion/choices/policy.hpp"
#include "core/parallel.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail::completion {
namespace {

/// One number for low rank, neighbours and popularity.
using Triple = std::array<double, 3>;
constexpr std::size_t grid_steps = policy::choices::blend_steps;

double discount(double position) { return 1 / std::log2(position + 2); }

/// The columns that some part ranks high for one row, with each part's scores. No blend's list strays far
/// from them, so that a blend is tried without ranking all columns.
struct Shortlist {
  std::size_t choices = 0;
  std::array<std::vector<float>, 3> scores = {};
  std::vector<std::size_t> wanted = {};  ///< Places in the scores.
  double ideal_gain = 0;
};

Shortlist make_shortlist(const ChoiceFold& fold, std::size_t place, const std::vector<Index>& columns,
                         std::vector<float>& from_neighbours) {
  const RowView row = fold.view(place);
  Shortlist list{row.activity.choices};
  std::ranges::fill(from_neighbours, 0.0F);
  add_neighbour_scores(fold.parts.neighbours, row, from_neighbours.data());
  const Block<float>& factors = fold.solution.factors[by_column];
  for (const Index j : columns) {
    if (std::ranges::binary_search(fold.wanted[place], j)) list.wanted.push_back(list.scores[0].size());
    const float trend = fold.parts.trends[j];
    list.scores[0].push_back(trend *
                             static_cast<float>(precise_dot(row.factor, factors[j], factors.columns())));
    list.scores[1].push_back(trend * from_neighbours[j]);
    list.scores[2].push_back(static_cast<float>(fold.parts.popularity[j]));
  }
  for (std::size_t position = 0; position < std::min(fold.wanted.count(place), policy::choices::smooth_top);
       ++position)
    list.ideal_gain += discount(static_cast<double>(position));
  return list;
}

void add_shortlists(const ChoiceFold& fold, std::vector<Shortlist>& lists) {
  const Block<float>& factors = fold.solution.factors[by_column];
  const std::array<ChoiceScorer, 3> scorers = {
      {{factors, fold.parts, {1, 0, 0}}, {factors, fold.parts, {0, 1, 0}}, {factors, fold.parts, {0, 0, 1}}}};
  const std::size_t before = lists.size();
  lists.resize(before + fold.rows.size());
  parallel_blocks(fold.rows.size(), 64, [&](std::size_t begin, std::size_t end) {
    std::vector<RowView> views;
    for (std::size_t r = begin; r < end; ++r) views.push_back(fold.view(r));
    std::vector<std::vector<Index>> columns(views.size());
    for (const ChoiceScorer& scorer : scorers) {
      const auto ranked = scorer.rank(views, policy::choices::smooth_top * 3 / 2);
      for (std::size_t r = 0; r < views.size(); ++r) {
        for (const Scored& entry : ranked[r]) columns[r].push_back(entry.column);
      }
    }
    std::vector<float> from_neighbours(factors.rows());
    for (std::size_t r = begin; r < end; ++r) {
      sort_distinct(columns[r - begin]);
      lists[before + r] = make_shortlist(fold, r, columns[r - begin], from_neighbours);
    }
  });
}

/// For each part, the mean over the rows of its best scores. It puts the parts on one scale.
Triple typical_scores(const std::vector<Shortlist>& lists) {
  Triple sums = {};
  for (const Shortlist& list : lists) {
    for (std::size_t part = 0; part < 3; ++part) {
      std::vector<float> scores = list.scores[part];
      const auto end =
          scores.begin() + static_cast<std::ptrdiff_t>(std::min(policy::choices::top, scores.size()));
      std::ranges::nth_element(scores, end, std::greater());

      for (auto score = scores.begin(); score != end; ++score) sums[part] += std::abs(*score);
    }
  }
  return sums;
}

Blend from_shares(const Triple& shares, const Triple& typical) {
  Triple weights = {};
  // A part whose scores are mere rounding errors must not be blown up.
  const double least = 1e-4 * std::ranges::max(typical);
  for (std::size_t part = 0; part < 3; ++part)
    weights[part] = typical[part] > least ? shares[part] / typical[part] : 0;
  const double sum = weights[0] + weights[1] + weights[2];
  return sum > 0 ? Blend{weights[0] / sum, weights[1] / sum, weights[2] / sum} : Blend{0, 0, 1};
}

FOURSPLIT_VECTORIZED double ndcg_of(const Shortlist& list, const Blend& blend, std::vector<float>& sums) {
  if (list.wanted.empty()) return 0;
  const auto low_rank = static_cast<float>(blend.low_rank);
  const auto neighbours = static_cast<float>(blend.neighbours);
  const auto popularity = static_cast<float>(popularity_weight(blend, list.choices));
  sums.resize(list.scores[0].size());
  for (std::size_t c = 0; c < sums.size(); ++c)
    sums[c] = low_rank * list.scores[0][c] + neighbours * list.scores[1][c] + popularity * list.scores[2][c];
  double gain = 0;
  for (const std::size_t wanted : list.wanted) {
    const float own = sums[wanted];
    int halves = -1;  // A tie counts as half a place.
    for (const float sum : sums) halves += static_cast<int>(sum > own) + static_cast<int>(sum >= own);
    if (halves < 2 * static_cast<int>(policy::choices::smooth_top)) gain += discount(halves / 2.0);
  }
  return gain / list.ideal_gain;
}

}  // namespace

Blend search_blend(const std::vector<ChoiceFold>& folds, bool keeps_neighbours) {
  std::vector<Shortlist> lists;
  for (const ChoiceFold& fold : folds) add_shortlists(fold, lists);
  if (lists.empty()) return {1.0 / 3, 1.0 / 3, 1.0 / 3};
  const Triple typical = typical_scores(lists);

  std::vector<Triple> grid;
  for (std::size_t a = 0; a <= grid_steps; ++a) {
    for (std::size_t b = 0; a + b <= grid_steps; ++b)
      grid.push_back({static_cast<double>(a) / grid_steps, static_cast<double>(b) / grid_steps,
                      static_cast<double>(grid_steps - a - b) / grid_steps});
  }
  std::vector<RowScores> scores(grid.size());
  parallel_for(grid.size(), [&](std::size_t point, std::size_t /*thread*/) {
    const Blend blend = from_shares(grid[point], typical);
    std::vector<float> sums;
    RowScores own;
    for (const Shortlist& list : lists) own.values.push_back(ndcg_of(list, blend, sums));
    scores[point] = std::move(own);
  });

  const RowScores& best = *std::ranges::max_element(scores, {}, &RowScores::mean);
  Triple shares = {};
  double total = 0;
  for (std::size_t point = 0; point < grid.size(); ++point) {
    const RowScores loss = best - scores[point];
    const double deviations = loss.mean() > 0 ? loss.mean() / (loss.standard_error() + 1e-12) : 0;
    const double plausibility = std::exp(-deviations * deviations / 2);
    total += plausibility;
    for (std::size_t part = 0; part < 3; ++part) shares[part] += plausibility * grid[point][part];
  }
  const double least = policy::choices::least_share * total;
  for (double& share : shares) share = share < least ? 0 : share;
  Blend blend = from_shares(shares, typical);
  if (keeps_neighbours && blend.neighbours == 0) blend.neighbours = policy::choices::least_share;
  blend.popularity = std::max(blend.popularity, policy::choices::least_popularity);
  return blend;
}

}  // namespace foursplit::detail::completion
