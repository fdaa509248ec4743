#pragma once

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// This many vectors cost little more than one, since a pass waits for memory.
constexpr std::size_t vectors_per_pass = 8;

/// The loss's negative gradient over all columns, or over Layout::columns(*among).
struct Slopes {
  const double* values;  ///< The j-th column's outputs start at j·stride.
  std::size_t stride;
  const Groups* among;
  double curvature;  ///< Of a standardised column.
  Penalty penalty;
  bool only_gains = false;  ///< Whether to leave out the groups that l1 would hold at zero.
};

/// The `count` groups outside `taken` that promise most. Among equals the lowest wins.
Groups steepest_groups(const Design& design, const Slopes& slopes, const Groups& taken, std::size_t count);

}  // namespace foursplit::detail::regression
