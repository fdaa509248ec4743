#pragma once

#include <optional>

#include "completion/averaging/averager.hpp"
#include "completion/selection/spread.hpp"
#include "completion/selection/tuned_fit.hpp"

namespace foursplit::detail::completion {

struct Averaged {
  std::optional<Average> average;  ///< Empty if the convex fit stands.
  std::int64_t planned_sweeps = 0;
  Spread spread;  ///< Of whichever stands; empty if too little was held out.
  /// The root mean square of each one's held-out errors, if it was tried.
  std::optional<double> convex_error;
  std::optional<double> average_error;
};

/// Averages as the setup's options say: for some sweeps, not at all, or if that predicts held-out entries
/// better. It uses up the convex fit's `searched`.
Averaged average(const Setup& setup, const Both<LineFeatures>& features, Fit& convex, Monitor& monitor);

}  // namespace foursplit::detail::completion
