#pragma once

#include <vector>

#include "completion/averaging/row_prior.hpp"
#include "completion/fit/problem.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::completion {

struct MixtureSettings {
  std::vector<std::size_t> sizes = {1};  ///< The components of each mixture.
  bool offsets = true;                   ///< Whether a row has one.
  std::size_t most_rows = 0;             ///< Learn from a sample of about so many.
  std::uint64_t seed = 0;
};

MixtureSettings one_gaussian(bool offsets, std::uint64_t seed);
/// Mixtures of several sizes, since no one size suits all tables and their errors partly cancel.
MixtureSettings table_mixtures(std::size_t rows, std::size_t order, bool offsets, std::uint64_t seed);

/// Learns the rows' prior with the columns held, by stochastic EM: a sweep draws each row's component and
/// vector, and then sets each component to the moments of its rows.
class MixtureSampler {
 public:
  /// Starts from the rows of the solution, and holds its columns.
  MixtureSampler(const Solution<float>& start, std::vector<float> column_precisions,
                 MixtureSettings settings);

  /// Goes on with these entries less `shift`, and leaves the prior of the mean moments over the last
  /// `sweeps`. A stop ends it early. Returns how many sweeps are in the mean.
  std::int64_t learn(const LowRankProblem<float>& problem, double shift, std::int64_t burn_in,
                     std::int64_t sweeps, const Monitor& monitor);
  /// The columns, with each row of the problem at its posterior mean.
  Solution<float> expect(const LowRankProblem<float>& problem) const;
  const RowPrior& prior() const { return prior_; }

 private:
  /// For each component, the sum of (x, 1)(x, 1)ᵀ over its rows.
  using Moments = std::vector<Small>;

  void measure(const std::vector<RowDraws>& draws, Moments& moments) const;
  void set_prior(const Moments& moments, double sweeps);
  bool learns_from(std::size_t row) const;

  MixtureSettings settings_;
  std::size_t order_;
  double row_share_;
  Block<float> columns_;
  RowPrior prior_;
  std::uint64_t sweeps_ = 0;
};

}  // namespace foursplit::detail::completion
