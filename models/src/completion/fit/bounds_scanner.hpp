#pragma once

#include <cstdint>

#include "completion/fit/problem.hpp"

namespace foursplit::detail::completion {

/// Keeps a problem's penalised entries up to date by scanning the matrix for entries out of bounds.
class BoundsScanner {
 public:
  /// Of a larger matrix only a fixed sample of about this many entries is scanned.
  static constexpr double most_scanned = 0x1p28;
  /// The sample also shrinks until at most this many of its entries are out of bounds.
  static constexpr std::size_t most_penalized = 4'000'000;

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
