#pragma once

#include "regression/search/refit.hpp"

namespace foursplit::detail::regression {

/// What refit() does, without a Hessian: each step reads the solution's columns twice, so time and memory
/// are linear in them. It is L-BFGS within an orthant and the bounds (Andrew and Gao, 2007), and slow where
/// columns nearly depend on each other.
Refit quasi_newton(Problem& problem, Solution start, const Penalty& penalty, double tolerance,
                   AgreedStop& stop);

}  // namespace foursplit::detail::regression
