#pragma once

#include "foursplit/run.hpp"

namespace foursplit {

enum class Strategy {
  lifted,  ///< A copy of the point for each set, large steps and restarts.
  direct,  ///< One run on the sum of squared distances, which ends at the first local minimum.
};

/// `run.tolerance` is the largest distance accepted, and `run.max_iterations` the budget of all attempts at
/// one point.
struct FeasibilityOptions {
  Strategy strategy = Strategy::lifted;
  RunOptions run = {};
};

}  // namespace foursplit
