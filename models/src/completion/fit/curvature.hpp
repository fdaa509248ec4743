#pragma once

#include <vector>

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

/// For each pair of columns of `factors`, the smooth terms' second derivative along their product.
template <class Real>
std::vector<double> curvatures(const LowRankProblem<Real>& problem, const Penalties& penalties,
                               const LowRank<Real>& factors);

/// An upper bound on the Lipschitz constant of the smooth terms' gradient in the variable Y.
template <class Real>
double lipschitz_bound(const LowRankProblem<Real>& problem, const Penalties& penalties) {
  const Buffer<Real>& weights = problem.entry_weights[by_row];
  const double weight = weights.empty() ? 1 : std::max<double>(1, std::ranges::max(weights));
  return (weight + penalties.unobserved_weight + penalties.bounds_weight) /
         std::ranges::min(problem.weights[by_row]) / std::ranges::min(problem.weights[by_column]);
}

}  // namespace foursplit::detail::completion
