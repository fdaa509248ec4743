#include "samples/training/indicators.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "input_limits.hpp"

namespace foursplit::detail {

std::vector<SchemaFeature> choose_indicators(SourceColumn& column, std::size_t place,
                                             std::span<const double> shares, ReferenceLevel rule) {
  const auto is_hole = [&](std::size_t level) { return column.levels[level] == missing_level; };
  std::vector<std::size_t> kept(column.levels.size());
  std::iota(kept.begin(), kept.end(), 0);
  if (kept.size() > limits::indicators + 1) {
    std::ranges::nth_element(kept, kept.begin() + limits::indicators, {}, [&](std::size_t level) {
      return std::tuple(!is_hole(level), -shares[level], level);
    });
    kept.resize(limits::indicators);
    std::ranges::sort(kept);
  } else if (rule != ReferenceLevel::none && kept.size() > 1) {
    // Coefficients are differences from the reference, so it is a real level, and one that has weight.
    const auto reference = std::ranges::min_element(kept, {}, [&](std::size_t level) {
      return std::tuple(is_hole(level), shares[level] == 0,
                        rule == ReferenceLevel::commonest ? -shares[level] : 0.0);
    });
    column.reference = *reference;
    kept.erase(reference);
  }
  std::vector<SchemaFeature> features;
  features.reserve(kept.size());
  for (const std::size_t level : kept) features.push_back({place, level, shares[level]});
  return features;
}

}  // namespace foursplit::detail
