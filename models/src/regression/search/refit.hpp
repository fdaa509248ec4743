#pragma once

#include <limits>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

struct RefitSettings {
  /// Ends once a step promises less than this share of the objective.
  double tolerance = 1e-10;
  /// Gives up once it is clear that the objective will stay above this.
  double rival = std::numeric_limits<double>::infinity();
  /// A model on these groups or more, whose Hessian serves for the first steps.
  const Quadratic* model = nullptr;
  /// If positive, a CoordinateDescent with this tolerance finds the steps.
  double sweep_tolerance = 0;
};

struct Refit {
  Solution solution;
  /// The square root of the share of the base's loss that one more step promises.
  double residual = 0;
  bool converged = false;
};

/// The best values for the solution's groups under the true loss, by Newton's method with a line search.
Refit refit(Problem& problem, Solution start, const Penalty& penalty, const RefitSettings& settings,
            AgreedStop& stop);

}  // namespace foursplit::detail::regression
