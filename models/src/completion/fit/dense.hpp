#pragma once

#include "completion/fit/setup.hpp"
#include "solver/dense_solver.hpp"

namespace foursplit::detail::completion {

/// Proven steps and relaxations other than 1 need the whole matrix as the iterate.
bool needs_dense(const RunOptions& options);

/// Throws if the matrix is too large for that.
void check_dense_size(const Observations& data);

/// Solves the problem from zero on the whole matrix, with the solution's offsets held, and replaces its
/// factors. f penalises the bounds or the unobserved entries, g is the norm and h the misfit.
SolveOutcome solve_dense(const LowRankProblem<double>& problem, const Penalties& penalties, double unit,
                         Solution<double>& solution, Monitor& monitor);

}  // namespace foursplit::detail::completion
