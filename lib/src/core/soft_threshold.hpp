#pragma once

#include "core/vectorized.hpp"

namespace foursplit::detail {

/// Moves a value towards 0 by `threshold`, and no further: the prox of threshold·|·|.
FOURSPLIT_INLINE double soft_threshold(double value, double threshold) {
  const double above = value < -threshold ? -threshold : value;  // Unlike std::clamp, this vectorises.
  return value - (above > threshold ? threshold : above);
}

}  // namespace foursplit::detail
