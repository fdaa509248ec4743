#pragma once

#include <vector>

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

/// Each line's factor, cut or padded to `rank`, and then its offset.
Block<float> line_vectors(const Solution<float>& solution, std::size_t side, std::size_t rank);

/// The reverse, times `scale`.
void set_lines(Solution<float>& solution, std::size_t side, const Block<float>& vectors, float scale = 1);

/// Takes the mean of one side's lines under these weights, whose sum is 1, from each of them, and gives its
/// effect to the other side's offsets. No entry changes.
void move_origin(Solution<float>& solution, std::size_t side, std::span<const float> weights);

/// Replaces the factors by the `rank` largest singular pairs under the problem's weights, or fewer if the
/// rest are below `least`. Returns their singular values.
std::vector<double> keep_largest(Solution<float>& solution, const LowRankProblem<float>& problem,
                                 std::size_t rank, double least = 0);

/// The mean of solutions of one rank, cut to that rank after each. Their factors turn from one to the next,
/// so the mean of the factors would lose some of the matrix.
class RunningMean {
 public:
  /// The problem must outlive this.
  explicit RunningMean(const LowRankProblem<float>& problem) : problem_(problem) {}

  void add(Solution<float> solution, double weight);
  Solution<float> finish() &&;

 private:
  const LowRankProblem<float>& problem_;
  Solution<float> mean_;  ///< Its factors are times the roots of their weights.
  double weight_ = 0;
};

}  // namespace foursplit::detail::completion
