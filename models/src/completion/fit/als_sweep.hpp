#pragma once

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

struct SweepSettings {
  int inner_steps = 2;    ///< Of conjugate gradients, for each line.
  double relaxation = 1;  ///< Each line moves this many times as far. Below 2 the objective still falls.
};

/// Improves the factor and offset of every line of one side, with the other side held. It takes the norm as ½
/// Σ w‖line‖² over both sides, whose least value the norm is.
template <class Real>
void als_sweep(const LowRankProblem<Real>& problem, const Penalties& penalties, std::size_t side,
               const SweepSettings& settings, Solution<Real>& solution);

}  // namespace foursplit::detail::completion
