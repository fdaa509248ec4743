#include "regression/losses/wild_targets.hpp"

#include <algorithm>
#include <cmath>

#include "regression/data/weighted_quantile.hpp"

namespace foursplit::detail::regression {
namespace {

/// In typical deviations. A target between the two shows a long tail, which the features may well explain.
constexpr double tail_start = 1e4;
constexpr double wild_start = 1e6;

}  // namespace

Vector without_wild_targets(const Data& data, double reach) {
  Vector targets(data.input.targets.begin(), data.input.targets.end());
  const double median = weighted_quantile(data, targets, data.weights, 0.5);
  Vector deviations(data.rows);
  Vector weights(data.rows);
  for (std::size_t i = 0; i < data.rows; ++i) {
    deviations[i] = std::abs(targets[i] - median);
    weights[i] = deviations[i] > 0 ? data.weights[i] : 0;
  }
  double typical = std::max(weighted_quantile(data, deviations, weights, 0.5), reach);
  for (const double offset : data.input.offsets) typical = std::max(typical, std::abs(offset));
  data.reducer.max({&typical, 1});
  const double limit = wild_start * typical;
  const auto in_tail = [&](double deviation) {
    return deviation > tail_start * typical && deviation <= limit;
  };
  if (data.sum(static_cast<double>(std::ranges::count_if(deviations, in_tail))) > 0 || !(limit > 0))
    return targets;
  for (double& target : targets) target = std::clamp(target, median - limit, median + limit);
  return targets;
}

}  // namespace foursplit::detail::regression
