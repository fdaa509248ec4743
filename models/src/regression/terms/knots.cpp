#include "regression/terms/knots.hpp"

#include <cmath>

#include "regression/terms/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// To the largest power of ten that is at most `step`, so that it prints in few digits.
double rounded(double value, double step) {
  const double digits = -std::floor(std::log10(step));
  if (!(std::abs(digits) <= 22)) return value;
  const double power = std::pow(10.0, std::abs(digits));
  return (digits >= 0 ? std::round(value * power) / power : std::round(value / power) * power) + 0.0;
}

/// Rising, and strictly within the range. The ends do not count, or a column of mostly zeros would have none.
std::vector<double> knots_of(std::span<const WeightedValue> sorted) {
  if (sorted.empty() || sorted.front().value == sorted.back().value) return {};
  const double least = sorted.front().value;
  const double most = sorted.back().value;
  std::vector<double> points =
      quantiles_of({std::ranges::upper_bound(sorted, least, {}, &WeightedValue::value),
                    std::ranges::lower_bound(sorted, most, {}, &WeightedValue::value)},
                   policy::knot_levels);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  std::vector<double> knots;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double below = i > 0 ? points[i - 1] : least;
    const double above = i + 1 < points.size() ? points[i + 1] : most;
    knots.push_back(rounded(points[i], std::min(points[i] - below, above - points[i]) / 2));
  }
  return knots;
}

}  // namespace

std::vector<Factor> hinges_of(Index feature, std::span<const WeightedValue> sorted) {
  const auto zeros = static_cast<double>(std::ranges::count(sorted, 0.0, &WeightedValue::value));
  const bool is_sparse = zeros >= policy::sparse_share * static_cast<double>(sorted.size());
  std::vector<Factor> hinges;
  for (const double knot : knots_of(sorted)) {
    hinges.push_back({.feature = feature, .lower = knot});
    hinges.push_back({.feature = feature, .upper = knot});
  }
  if (is_sparse) std::erase_if(hinges, [](const Factor& hinge) { return hinge(0) != 0; });
  return hinges;
}

std::vector<Factor> rising_bends_of(Index feature, std::span<const WeightedValue> sorted) {
  const std::vector<double> knots = knots_of(sorted);
  std::vector<Factor> bends;
  for (std::size_t i = 0; i < knots.size(); ++i) {
    bends.push_back({.feature = feature, .lower = knots[i]});
    bends.push_back({feature, sorted.front().value, knots[i]});
    if (i > 0) bends.push_back({feature, knots[i - 1], knots[i]});
  }
  return bends;
}

}  // namespace foursplit::detail::regression
