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

/// What is known of one row.
struct RowView {
  const float* factor = nullptr;  ///< Null for a row with no data.
  float offset = 0;
  std::span<const Index> seen = {};  ///< Rising.
};

bool is_blank(const RowView& row, std::size_t rank);

/// Ranks columns by base + scale · (row offset + row factor · column factor).
class Ranker {
 public:
  /// Without scales they are 1. `popularity`, if it is given, ranks for a row whose factor is zero.
  Ranker(const Block<float>& factors, std::vector<float> bases, std::vector<float> scales,
         std::vector<float> popularity);

  /// For each row its best allowed columns that it has not seen, by blocked products on the calling thread.
  std::vector<std::vector<Scored>> rank(
      std::span<const RowView> rows, std::size_t top,
      FunctionRef<bool(Index)> allowed = [](Index) { return true; }) const;

 private:
  void score(std::size_t tile, std::span<const RowView> rows, const float* factors,
             Block<float>& scores) const;

  std::size_t rank_;
  std::vector<Block<float>> tiles_;  ///< Transposed factors of consecutive columns.
  std::vector<float> bases_;
  std::vector<float> scales_;
  std::vector<float> popularity_;
};

struct RankingQuality {
  double recall = 0;
  double ndcg = 0;
};

/// Of a list that was asked to have `top` columns. `wanted` rises and is not empty.
RankingQuality ranking_quality(const std::vector<Scored>& list, std::span<const Index> wanted,
                               std::size_t top);

}  // namespace foursplit::detail::completion
