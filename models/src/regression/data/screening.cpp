#include "regression/data/screening.hpp"

#include <algorithm>
#include <cmath>

#include "core/top_k.hpp"
#include "regression/data/elementary.hpp"

namespace foursplit::detail::regression {
namespace {

struct Entry {
  double score;
  Index group;

  bool operator<(const Entry& other) const {
    return score != other.score ? score > other.score : group < other.group;
  }
};

}  // namespace

Groups steepest_groups(const Design& design, const Slopes& slopes, const Groups& taken, std::size_t count) {
  if (count == 0) return {};
  const Layout& layout = design.data().layout;
  const RegressionOptions& options = design.data().options;
  const double held_share = slopes.only_gains ? 0 : 1e-3;
  const auto promise = [&](std::size_t column, std::size_t place) {
    const Bounds bounds = design.data().bounds(column);
    const double up = bounds.upper > 0 ? 1 : 0;
    const double down = bounds.lower < 0 ? -1 : 0;
    double sum = 0;
    for (std::size_t output = 0; output < layout.outputs(); ++output) {
      const double slope = slopes.values[place * slopes.stride + output];
      const double steepness = std::max(up * slope, down * slope);
      // Those that the ℓ1 penalty holds at zero come last, but keep their order.
      const double excess = std::max(steepness - slopes.penalty.l1, held_share * steepness);
      sum += excess * excess;
    }
    if (options.standardize || sum == 0) return sum;
    return sum / (slopes.curvature * design.variance(column) + slopes.penalty.ridge);
  };

  TopK<Entry> best(count);
  double threshold = 0;
  // Where a group's score follows from one slope, most are dismissed by that slope alone.
  const bool is_plain = slopes.among == nullptr && design.data().input.groups.empty() &&
                        layout.outputs() == 1 && options.standardize;
  double least_slope = slopes.only_gains ? slopes.penalty.l1 : 0;
  std::size_t place = layout.always().size();
  for (const Index group : slopes.among != nullptr ? *slopes.among : design.usable_groups()) {
    if (is_plain && std::abs(slopes.values[group * slopes.stride]) <= least_slope) continue;
    double score = 0;
    for (const Index column : layout.members(group))
      score += promise(column, slopes.among != nullptr ? place++ : column);
    if (!(score > threshold) || std::ranges::binary_search(taken, group)) continue;
    best.offer({coarse(score), group});
    if (const Entry* worst = best.worst()) {
      threshold = worst->score;
      least_slope = std::sqrt(threshold) + slopes.penalty.l1;
      if (!slopes.only_gains) least_slope = std::min(least_slope, std::sqrt(threshold) / held_share);
    }
  }
  Groups groups;
  for (const Entry& entry : best.take()) groups.push_back(entry.group);
  std::ranges::sort(groups);
  return groups;
}

}  // namespace foursplit::detail::regression
