#pragma once

#include <optional>
#include <vector>

namespace foursplit::detail::regression {

struct TimedRow {
  double time = 0;
  double risk = 0;
  double weight = 1;
  bool is_event = false;  ///< Otherwise the time is censored.
};

/// Harrell's: of the pairs in which one row is known to fail first, the share where it has the higher risk.
/// Equal risks count half, and a pair weighs the product of its weights. Empty without such a pair.
std::optional<double> concordance(std::vector<TimedRow> rows);

}  // namespace foursplit::detail::regression
