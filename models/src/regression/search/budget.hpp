#pragma once

#include "regression/data/problem.hpp"
#include "regression/splitting/splitting.hpp"

namespace foursplit::detail::regression {

/// How hard a search for k groups tries. It follows from counts alone, never from a clock or the storage, so
/// a fit repeats on any number of threads or processes.
struct SearchBudget {
  /// Whether the working set is every group, and no pass is needed to choose it.
  bool sees_all = false;
  /// Whether the data is so small, or its rows so few for k, that a long search is worth its time.
  bool thorough = false;
  /// Whether k is so large that a second start, or old working sets, would cost more than they find.
  bool lean = false;
  RampBudget ramp;
  std::size_t newcomers = 0;  ///< Groups that join the working set in each round.
  std::size_t probes = 1;     ///< Solutions that each round's pass screens for.
  std::size_t patience = 1;   ///< Rounds without a gain that end the search.
  std::size_t rounds = 0;
  double least_gain = 0;  ///< The share of the objective that a round of Newton's method must gain to go on.
  std::size_t tries = 1;  ///< Proposals that a round refits, if the loss is not quadratic.
  double accuracy = 0;    ///< The share of the objective to which it refits them.
  double perturbation_work = 0;  ///< For each round, in multiplications.

  std::size_t perturbations(std::size_t k, const Quadratic& model) const;
};

SearchBudget budget_for(const Problem& problem, std::size_t k);

/// The share of its objective within which a fit is good enough to be compared with others.
double fold_accuracy(const Problem& problem);

}  // namespace foursplit::detail::regression
