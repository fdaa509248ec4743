#pragma once

#include <vector>

#include "completion/averaging/line_vectors.hpp"
#include "completion/averaging/side_prior.hpp"
#include "completion/averaging/sorted_lines.hpp"
#include "completion/fit/problem.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::completion {

struct SamplerSettings {
  std::size_t rank = 0;
  bool offsets = true;
  /// For each side, the shape and rate of the gamma prior on a line's weight in the noise. A larger one holds
  /// the weights nearer to 1, and 0 holds them there.
  Both<double> weight_shapes = {0, 0};
  double noise_variance = 1;  ///< To start from.
  std::uint64_t seed = 0;
};

/// Gibbs sampling of a low-rank matrix. Each line has a vector, its factor and offset, from its side's prior.
/// Entry (i, j) has Gaussian noise of precision τ wᵢ wⱼ times its own weight.
class FactorSampler {
 public:
  /// The start's factors are its singular pairs, the largest first.
  FactorSampler(const Solution<float>& start, const LowRankProblem<float>& problem,
                Both<Block<float>> covariates, const SamplerSettings& settings);

  /// Goes on with these entries, and adds `count` sweeps to the mean after `left_out` others. A stop ends it
  /// early, but not before one is added. Returns how many were.
  std::int64_t run(const LowRankProblem<float>& problem, std::int64_t left_out, std::int64_t count,
                   RunningMean& mean, const Monitor& monitor);

  /// The noise's variance in the last run, as a product of a row's and a column's.
  Both<std::vector<float>> variances() const;

 private:
  struct Side {
    Block<float> vectors;
    SidePrior prior;
    std::vector<float> weights;
    Block<float> mean_sums = {};  ///< Of the vectors' conditional means, which vary less than the draws.
    std::vector<float> weight_sums = {};
  };

  Side start_side(const Solution<float>& start, const Lines& lines, std::size_t side,
                  Block<float> covariates) const;
  void sweep(const Both<SortedLines>& lines, bool starts_sums);
  double draw_lines(const SortedLines& lines, std::size_t side, bool starts_sums);

  SamplerSettings settings_;
  Both<Side> sides_;
  Random random_;
  double precision_;  ///< τ.
  std::uint64_t sweeps_ = 0;
  std::int64_t averaged_ = 0;
};

}  // namespace foursplit::detail::completion
