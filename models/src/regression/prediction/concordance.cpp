#include "regression/prediction/concordance.hpp"

#include <algorithm>
#include <utility>

namespace foursplit::detail::regression {
namespace {

/// A Fenwick tree of weights by rank.
class RankWeights {
 public:
  explicit RankWeights(std::size_t ranks) : sums_(ranks, 0.0) {}

  void add(std::size_t rank, double weight) {
    for (; rank < sums_.size(); rank |= rank + 1) sums_[rank] += weight;
  }
  double below(std::size_t rank) const {
    double sum = 0;
    for (; rank > 0; rank &= rank - 1) sum += sums_[rank - 1];
    return sum;
  }

 private:
  std::vector<double> sums_;
};

}  // namespace

std::optional<double> concordance(std::vector<TimedRow> rows) {
  std::vector<double> risks(rows.size());
  std::ranges::transform(rows, risks.begin(), &TimedRow::risk);
  std::ranges::sort(risks);
  const auto rank_of = [&risks](const TimedRow& row) -> std::size_t {
    return std::ranges::lower_bound(risks, row.risk) - risks.begin();
  };
  // The latest first. A row that is censored at the time of an event has outlived it.
  const auto order = [](const TimedRow& row) { return std::pair(-row.time, row.is_event); };
  std::ranges::sort(rows, {}, order);
  RankWeights later(rows.size());
  double agreeing = 0;
  double pairs = 0;
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last =
        std::find_if(first, rows.end(), [&](const TimedRow& row) { return order(row) != order(*first); });
    for (auto row = first; row != last && row->is_event; ++row) {
      const std::size_t rank = rank_of(*row);
      agreeing += row->weight * (later.below(rank) + later.below(rank + 1)) / 2;
      pairs += row->weight * later.below(rows.size());
    }
    for (; first != last; ++first) later.add(rank_of(*first), first->weight);
  }
  return pairs > 0 ? std::optional(agreeing / pairs) : std::nullopt;
}

}  // namespace foursplit::detail::regression
