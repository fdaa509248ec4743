#pragma once

#include <vector>

#include "completion/selection/held_out.hpp"

namespace foursplit::detail::completion {

/// How far predictions miss, in the fit's units: a row's scale times a column's, times a number whose
/// quantiles come from held-out entries.
struct Spread {
  Both<std::vector<float>> scales;  ///< For each line, and last for an unknown one.
  std::vector<float> quantiles;     ///< Of n, number k from 1 has the level k / (n + 1).

  bool empty() const { return quantiles.empty(); }
  /// For a level from 0 to below 1.
  double quantile(double level) const;
  double scale(std::size_t side, std::optional<Index> line) const {
    return line ? scales[side][*line] : scales[side].back();
  }
};

/// The variances, if there are any, are each line's part in the noise: first in the fit that made the errors,
/// then in the fit of all entries. The result is empty if there are too few errors.
Spread measure_spread(const Setup& setup, const HeldOutErrors& errors,
                      const Both<std::vector<float>>& trial_variances,
                      const Both<std::vector<float>>& variances);

}  // namespace foursplit::detail::completion
