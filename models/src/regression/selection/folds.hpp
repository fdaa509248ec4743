#pragma once

#include <cstdint>
#include <vector>

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// Deals the rows of positive weight into parts of equal size, class by class. A row's part depends on the
/// seed and on how many such rows come before it, so not on how the rows are spread over processes.
class FoldAssigner {
 public:
  explicit FoldAssigner(const Data& data);

  std::vector<Index> assign(std::size_t parts, std::uint64_t seed) const;

 private:
  const Data& data_;
  std::vector<std::uint64_t> earlier_;  ///< Each class's rows in the processes before this one.
  std::vector<std::uint64_t> sizes_;
};

/// The data's weights in the rows of one part, or in all other rows, and 0 elsewhere.
Vector weights_where(const Data& data, std::span<const Index> parts, std::size_t part, bool inside);

/// Each row's fold: the user's, or dealt.
struct Folds {
  explicit Folds(const Data& data);

  std::vector<Index> of_row;
  std::vector<Index> used;      ///< The folds that have weight.
  std::vector<double> weights;  ///< Of those.

  /// From each used fold's held-out loss: the mean deviance and its standard error.
  Estimate estimate(std::span<const double> losses) const;
};

}  // namespace foursplit::detail::regression
