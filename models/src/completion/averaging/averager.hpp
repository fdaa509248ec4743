#pragma once

#include <memory>

#include "completion/averaging/covariates.hpp"
#include "completion/averaging/row_prior.hpp"
#include "completion/fit/setup.hpp"

namespace foursplit::detail::completion {

/// A mean over the posterior, in the fit's units.
struct Average {
  Solution<float> solution;
  /// The noise's variance is a row's times a column's. Empty if only held-out errors tell it.
  Both<std::vector<float>> variances = {};
  std::int64_t sweeps = 0;
  std::vector<double> singular_values = {};
  double shift = 0;     ///< Is added to every entry.
  RowPrior prior = {};  ///< For rows that come later.
};

/// One chain of draws, first without some entries and then with all. The first run is both the test of the
/// averaging and its burn-in.
class Averager {
 public:
  virtual ~Averager() = default;

  /// A short average over the problem that it was made for. It has only a solution and variances.
  virtual Average try_out(const LowRankProblem<float>& problem, const Monitor& monitor) = 0;
  virtual std::int64_t default_sweeps() const = 0;
  virtual Average finish(const LowRankProblem<float>& problem, Solution<float> trial, std::int64_t sweeps,
                         const Monitor& monitor) = 0;
};

/// A grid with enough cells that its rows may be told apart by them.
bool is_table(const Setup& setup);

/// For a table with few columns, which needs no cut in rank: a row's vector is its cells, standardised, and
/// all is in the prior of the rows. `start` is a convex fit to the problem.
std::unique_ptr<Averager> make_table_averager(const Setup& setup, const LowRankProblem<float>& problem,
                                              const Solution<float>& start);

/// Draws both sides, at a cut rank. The start's errors have about this variance. The setup must outlive it.
std::unique_ptr<Averager> make_factor_averager(const Setup& setup, const Both<LineFeatures>& features,
                                               const LowRankProblem<float>& problem, Solution<float> start,
                                               double error_variance);

}  // namespace foursplit::detail::completion
