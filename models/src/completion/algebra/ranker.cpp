#include "completion/algebra/ranker.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "completion/algebra/simd.hpp"
#include "core/top_k.hpp"

namespace foursplit::detail::completion {
namespace {

constexpr std::size_t tile_columns = 256;

/// The first place from `from` on with a score above the limit, or the end. Few are, so it skips whole runs.
FOURSPLIT_VECTORIZED std::size_t next_above(std::span<const float> scores, std::size_t from, float limit) {
  constexpr std::size_t run = 32;
  for (; from + run <= scores.size(); from += run) {
    int found = 0;
#pragma omp simd reduction(| : found)
    for (std::size_t c = 0; c < run; ++c) found |= static_cast<int>(scores[from + c] > limit);
    if (found != 0) break;
  }
  while (from < scores.size() && !(scores[from] > limit)) ++from;
  return from;
}

struct Better {
  bool operator()(const Scored& a, const Scored& b) const { return better(a, b); }
};

/// Keeps the best of the columns that it is offered.
class TopList {
 public:
  TopList(std::size_t length, std::span<const Index> seen) : best_(length), seen_(seen) {}

  /// Offers consecutive columns from `first` on.
  void offer(std::size_t first, std::span<const float> scores, FunctionRef<bool(Index)> allowed) {
    for (std::size_t c = next_above(scores, 0, limit_); c < scores.size();
         c = next_above(scores, c + 1, limit_)) {
      const auto column = static_cast<Index>(first + c);
      if (std::ranges::binary_search(seen_, column) || !allowed(column)) continue;
      best_.offer({column, scores[c]});
      if (const Scored* worst = best_.worst()) limit_ = static_cast<float>(worst->score);
    }
  }

  std::vector<Scored> take() { return best_.take(); }

 private:
  TopK<Scored, Better> best_;
  std::span<const Index> seen_;
  float limit_ = -std::numeric_limits<float>::infinity();
};

}  // namespace

bool is_blank(const RowView& row, std::size_t rank) {
  return row.factor == nullptr ||
         std::all_of(row.factor, row.factor + rank, [](float value) { return value == 0; });
}

Ranker::Ranker(const Block<float>& factors, std::vector<float> bases, std::vector<float> scales)
    : rank_(factors.columns()), bases_(std::move(bases)), scales_(std::move(scales)) {
  scales_.resize(factors.rows(), 1);
  for (std::size_t j = 0; j < factors.rows(); ++j) {
    if (j % tile_columns == 0) tiles_.emplace_back(rank_, std::min(tile_columns, factors.rows() - j));
    for (std::size_t k = 0; k < rank_; ++k) tiles_.back()[k][j % tile_columns] = factors[j][k];
  }
}

/// Up to four rows, whose factors are consecutive rows.
void Ranker::score(std::size_t tile, std::span<const RowView> rows, const float* factors,
                   const float* addends, Block<float>& scores) const {
  const Block<float>& columns = tiles_[tile];
  const float* bases = &bases_[tile * tile_columns];
  const float* scales = &scales_[tile * tile_columns];
  vectorized<float>([&]<class S>(S) {
    for (std::size_t r = 0; r < rows.size(); ++r) std::fill_n(scores[r], tile_columns, rows[r].offset);
    const auto product = [&](auto height) {
      S::template multiply_rows<height()>(scores[0], scores.stride(), factors,
                                          round_up(rank_, Block<float>::line), 1, columns[0],
                                          columns.stride(), rank_, columns.stride());
    };
    if (rows.size() == 1) product(std::integral_constant<std::size_t, 1>());
    if (rows.size() > 1) product(std::integral_constant<std::size_t, 4>());
    for (std::size_t r = 0; r < rows.size(); ++r) {
      float* row = scores[r];
      for (std::size_t c = 0; c < columns.columns(); ++c) row[c] = bases[c] + scales[c] * row[c];
      if (addends == nullptr) continue;
      const float* more = addends + r * bases_.size();
      for (std::size_t c = 0; c < columns.columns(); ++c) row[c] += more[c];
    }
  });
}

std::vector<std::vector<Scored>> Ranker::rank(std::span<const RowView> rows, std::size_t top,
                                              FunctionRef<bool(Index)> allowed,
                                              std::span<const float> addends) const {
  Block<float> factors(rows.size(), rank_);
  std::vector<TopList> lists;
  for (const RowView& row : rows) {
    if (row.factor != nullptr) std::copy_n(row.factor, rank_, factors[lists.size()]);
    lists.emplace_back(top, row.seen);
  }
  Block<float> scores(4, tile_columns);
  for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
    for (std::size_t first = 0; first < rows.size(); first += 4) {
      const std::size_t count = std::min<std::size_t>(4, rows.size() - first);
      const float* more = addends.empty() ? nullptr : &addends[first * bases_.size() + tile * tile_columns];
      score(tile, rows.subspan(first, count), factors[first], more, scores);
      for (std::size_t r = 0; r < count; ++r) {
        lists[first + r].offer(tile * tile_columns, {scores[r], tiles_[tile].columns()}, allowed);
      }
    }
  }
  std::vector<std::vector<Scored>> result;
  result.reserve(lists.size());
  for (TopList& list : lists) result.push_back(list.take());
  return result;
}

std::vector<Index> by_falling_score(const std::vector<double>& scores) {
  std::vector<Index> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](Index column) { return scores[column]; });
  return order;
}

std::vector<Scored> first_unseen(const std::vector<Index>& order, std::span<const Index> seen,
                                 std::size_t top) {
  std::vector<Scored> list;
  for (std::size_t at = 0; at < order.size() && list.size() < top; ++at) {
    if (!std::ranges::binary_search(seen, order[at])) list.push_back({order[at]});
  }
  return list;
}

RankingQuality ranking_quality(const std::vector<Scored>& list, std::span<const Index> wanted,
                               std::size_t top) {
  const auto discount = [](std::size_t position) { return 1 / std::log2(static_cast<double>(position) + 2); };
  double hits = 0;
  double gain = 0;
  double ideal = 0;
  for (std::size_t position = 0; position < list.size(); ++position) {
    if (!std::ranges::binary_search(wanted, list[position].column)) continue;
    ++hits;
    gain += discount(position);
  }
  for (std::size_t position = 0; position < std::min(top, wanted.size()); ++position)
    ideal += discount(position);
  return {hits / static_cast<double>(wanted.size()), gain / ideal};
}

}  // namespace foursplit::detail::completion
