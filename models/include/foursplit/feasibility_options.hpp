#pragma once

#include "foursplit/option_table.hpp"
#include "foursplit/run.hpp"

namespace foursplit {

enum class Strategy {
  lifted,  ///< A copy of the point for each set, large steps and restarts.
  direct,  ///< One run on the sum of squared distances, which ends at the first local minimum.
};

/// How the empty cells of a near point are filled.
enum class Fill {
  nearest,      ///< With whatever lets the given cells move least.
  determinant,  ///< So that a positive definite matrix also has the largest determinant.
};

/// `run.tolerance` is the largest distance accepted, and `run.max_iterations` the budget of all attempts at
/// one point. A time limit without that budget is used up, if there is anything to gain.
struct FeasibilityOptions {
  Strategy strategy = Strategy::lifted;
  RunOptions run = {};
  Fill fill = Fill::nearest;
};

OptionTable option_table(FeasibilityOptions& options);

}  // namespace foursplit
