#include "regression/data/weighted_quantile.hpp"

#include <bit>
#include <cstdint>
#include <limits>
#include <numeric>

#include "regression/data/elementary.hpp"

namespace foursplit::detail::regression {
namespace {

/// Whole numbers in the order of the doubles. The map is its own inverse.
std::int64_t ordered(std::int64_t bits) {
  return bits < 0 ? std::numeric_limits<std::int64_t>::min() - bits : bits;
}

}  // namespace

double weighted_quantile(const Data& data, std::span<const double> values, std::span<const double> weights,
                         double share) {
  const double wanted = data.sum(total(weights)) * share * (1 - 1e-12);
  std::int64_t high = std::bit_cast<std::int64_t>(std::numeric_limits<double>::max());
  std::int64_t low = -high;
  while (low < high) {
    const std::int64_t middle = std::midpoint(low, high);
    const auto cut = std::bit_cast<double>(ordered(middle));
    double below = 0;
#pragma omp simd reduction(+ : below)
    for (std::size_t i = 0; i < values.size(); ++i) below += pick(values[i] <= cut, weights[i], 0);
    if (data.sum(below) >= wanted) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return std::bit_cast<double>(ordered(low));
}

}  // namespace foursplit::detail::regression
