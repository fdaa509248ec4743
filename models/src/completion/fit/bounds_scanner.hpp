#pragma once

#include <cstdint>

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

/// Keeps a problem's penalised entries up to date by scanning the matrix for entries out of bounds.
class BoundsScanner {
 public:
  BoundsScanner(Both<std::size_t> shape, std::uint64_t seed);

  /// Returns whether the penalised entries changed.
  template <class Real>
  bool update(LowRankProblem<Real>& problem, const Solution<Real>& solution);

  /// Whether the last scan left out entries that might be out of bounds.
  bool sampled() const { return sampled_; }

 private:
  double share_;  ///< Of the rows.
  std::uint64_t seed_;
  bool sampled_ = false;
};

}  // namespace foursplit::detail::completion
