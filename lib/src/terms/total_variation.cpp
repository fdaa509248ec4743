#include "terms/total_variation.hpp"

#include <algorithm>

namespace foursplit::detail {

// Let Fᵢ(t) be the least cost of the first entries when entry i is t. Its derivative is piecewise linear and
// rising, and Fᵢ₊₁′(t) = clamp(Fᵢ′(t), ±weight) + t − xᵢ₊₁. Clamping drops knots from both ends and adds one
// at each, so the whole pass is linear. Going back, entry i is entry i + 1 clamped to those two new knots.
void TotalVariationProx::apply(std::span<const double> x, double weight, std::span<double> out) {
  const std::size_t size = x.size();
  if (size == 0) return;
  knots_.resize(2 * size);
  lows_.resize(size);
  highs_.resize(size);
  std::size_t first = size;
  std::size_t end = size;

  for (std::size_t i = 0; i < size; ++i) {
    // Beyond the outer knots Fᵢ′(t) = t − xᵢ ∓ outer. The last entry is free, so there it must reach 0.
    const double outer = i == 0 ? 0 : weight;
    const double level = i + 1 == size ? 0 : weight;

    double slope = 1;
    double offset = level - outer - x[i];
    for (; first < end && slope * knots_[first].place + offset < 0; ++first) {
      slope += knots_[first].slope;
      offset -= knots_[first].slope * knots_[first].place;
    }
    lows_[i] = -offset / slope;
    const Knot low{lows_[i], slope};

    slope = 1;
    offset = outer - level - x[i];
    for (; first < end && slope * knots_[end - 1].place + offset > 0; --end) {
      slope -= knots_[end - 1].slope;
      offset += knots_[end - 1].slope * knots_[end - 1].place;
    }
    highs_[i] = -offset / slope;
    knots_[--first] = low;
    knots_[end++] = {highs_[i], -slope};
  }

  out[size - 1] = lows_[size - 1];
  for (std::size_t i = size - 1; i-- > 0;) out[i] = std::min(std::max(out[i + 1], lows_[i]), highs_[i]);
}

}  // namespace foursplit::detail
