#pragma once

#include <limits>
#include <vector>

#include "regression/certify/normal_equations.hpp"

namespace foursplit::detail::regression {

/// The subsets that have all of some blocks, and any of some others.
struct Subtree {
  Blocks included;
  Blocks candidates;
  double bound = 0;  ///< None of them has a lower objective.
};

/// What all the explorations of one proof share.
struct BranchingProblem {
  const Quadratic& model;
  const Penalty& penalty;
  NormalEquations equations;
  std::size_t k;

  /// A subset must go below this to count as better than one of that objective.
  double cutoff(double objective) const { return objective - 1e-9 * objective - 1e-12 * equations.loss; }
};

/// What an exploration has found.
struct Exploration {
  Solution best;
  /// What it had no time for.
  std::vector<Subtree> left;
  /// The least bound of the subsets whose columns are too nearly dependent to be fitted.
  double unresolved = std::numeric_limits<double>::infinity();
};

/// Searches the subtree depth first for a subset that beats `best`, for about `work` multiplications.
Exploration explore(const BranchingProblem& problem, const Subtree& subtree, const Solution& best,
                    double work);

}  // namespace foursplit::detail::regression
