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

/// The folds that have weight: the user's, or dealt.
class Folds {
 public:
  explicit Folds(const Data& data);

  std::size_t count() const { return used.size(); }
  /// A row's weight when it is held out. That of a wild row is 0, or its error alone would judge a model.
  const Vector& scoring_weights() const { return scoring_weights_; }
  double scoring_weight() const { return total(weights); }
  Vector training_weights(std::size_t fold) const;
  Vector held_out_weights(std::size_t fold) const;

  /// Copies the values of the rows that this fold holds out, for each output.
  void copy_held_out(std::size_t fold, std::span<const double> from, std::span<double> to) const;
  /// From each fold's held-out loss: the mean deviance and its standard error.
  Estimate estimate(std::span<const double> losses) const;

  std::vector<Index> of_row;
  std::vector<Index> used;
  std::vector<double> weights;  ///< Of those, for scoring.

 private:
  const Data& data_;
  Vector scoring_weights_;
};

}  // namespace foursplit::detail::regression
