#pragma once

#include <span>
#include <vector>

#include "storage/vector.hpp"

namespace foursplit::detail {

/// The exact prox of weight·Σ|xᵢ₊₁ − xᵢ|, by dynamic programming in linear time, with its work space.
class TotalVariationProx {
 public:
  void apply(std::span<const double> x, double weight, std::span<double> out);

 private:
  /// Where a piecewise linear function bends, and what that adds to its slope.
  struct Knot {
    double place = 0;
    double slope = 0;
  };
  std::vector<Knot> knots_;
  Vector lows_;
  Vector highs_;
};

}  // namespace foursplit::detail
