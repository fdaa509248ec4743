#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "completion/algebra/point.hpp"

namespace foursplit::detail::completion {

struct Scored {
  Index column = 0;
  double score = 0;
};

/// By score, and then by the earlier column.
inline bool better(const Scored& a, const Scored& b) {
  return a.score != b.score ? a.score > b.score : a.column < b.column;
}

/// Of a row's choices.
struct Activity {
  Index choices = 0;
  float mean_strength = 0;
};

/// What is known of one row.
struct RowView {
  const float* factor = nullptr;  ///< Null for a row with no data.
  float offset = 0;
  std::span<const Index> seen = {};       ///< Rising.
  std::span<const float> strengths = {};  ///< In a model of choices, one for each of those; 0 for no choice.
  Activity activity = {};
  double size = 1;  ///< In a model that scales its rows.
};

bool is_blank(const RowView& row, std::size_t rank);

/// Ranks columns by base + scale · (row offset + row factor · column factor).
class Ranker {
 public:
  /// Without scales they are 1.
  Ranker(const Block<float>& factors, std::vector<float> bases, std::vector<float> scales);

  /// For each row its best allowed columns that it has not seen, by blocked products on the calling thread.
  /// `addends`, if any, are added to the scores, and have a number for each row and column.
  std::vector<std::vector<Scored>> rank(
      std::span<const RowView> rows, std::size_t top,
      FunctionRef<bool(Index)> allowed = [](Index) { return true; },
      std::span<const float> addends = {}) const;

 private:
  void score(std::size_t tile, std::span<const RowView> rows, const float* factors, const float* addends,
             Block<float>& scores) const;

  std::size_t rank_;
  std::vector<Block<float>> tiles_;  ///< Transposed factors of consecutive columns.
  std::vector<float> bases_;
  std::vector<float> scales_;
};

/// The columns, best first.
std::vector<Index> by_falling_score(const std::vector<double>& scores);

/// The first columns of that order outside `seen`, which rises.
std::vector<Scored> first_unseen(const std::vector<Index>& order, std::span<const Index> seen,
                                 std::size_t top);

struct RankingQuality {
  double recall = 0;
  double ndcg = 0;
};

/// Of a list that was asked to have `top` columns. `wanted` rises and is not empty.
RankingQuality ranking_quality(const std::vector<Scored>& list, std::span<const Index> wanted,
                               std::size_t top);

}  // namespace foursplit::detail::completion
