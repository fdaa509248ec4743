#pragma once

#include <cstdint>
#include <vector>

#include "completion/fit/gradient.hpp"

namespace foursplit::detail::completion {

/// Takes four-operator steps on factors plus a sparse part. They add and remove singular directions, which
/// the sweeps cannot.
template <class Real>
class Splitter {
 public:
  Splitter(std::size_t max_rank, std::uint64_t seed) : max_rank_(max_rank), seed_(seed) {}

  struct Input {
    const LowRankProblem<Real>& problem;
    const Penalties& penalties;
    const Gradient<Real>& gradient;  ///< At the factors.
    double gradient_norm;            ///< A rough estimate serves.
    bool wants_merit;
  };
  struct Result {
    double alpha = 0;
    double merit = 0;
  };
  Result advance(const Input& input, LowRank<Real>& factors);

  /// Whether the limit on the rank held the last step back.
  bool capped() const { return capped_; }
  /// Halves the later steps, down to the proven size.
  void shorten() { step_scale_ /= 2; }

 private:
  Block<Real> subspace(const Input& input, const Block<Real>& right);
  void resize(const Input& input, double alpha, const std::vector<double>& values, LowRank<Real>& factors);

  std::size_t max_rank_;
  std::uint64_t seed_;
  std::uint64_t steps_ = 0;
  Block<Real> spare_;
  std::size_t growth_ = 0;  ///< Of the rank, in the last step.
  double curvature_ = 0;    ///< The largest along the last step's singular directions.
  double step_scale_ = 1;
  bool capped_ = false;
};

}  // namespace foursplit::detail::completion
