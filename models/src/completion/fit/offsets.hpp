#pragma once

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

/// Adds one vector to every line of each side's factor and takes its effect from the other side's offsets, so
/// that no entry changes and the penalties are least. Sweeps would need hundreds of turns for that.
template <class Real>
void recenter(const LowRankProblem<Real>& problem, const Penalties& penalties, Solution<Real>& solution);

/// Fits the offsets of a solution of rank 0, until they move by less than `tolerance` in the mean.
void fit_offsets(const LowRankProblem<float>& problem, double ridge, double tolerance,
                 Solution<float>& solution);

}  // namespace foursplit::detail::completion
