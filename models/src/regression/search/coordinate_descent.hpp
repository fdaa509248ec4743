#pragma once

#include <cstddef>
#include <vector>

#include "regression/data/quadratic.hpp"

namespace foursplit::detail::regression {

/// What a SweptHessian does, roughly, by coordinate descent. Its time grows with the square of the size and
/// not the cube, but it judges each block without regard to the others, and crawls where columns nearly
/// depend on them.
class CoordinateDescent {
 public:
  /// Starts on the blocks where x is not zero, or on all. A sweep that gains no more than `tolerance` is the
  /// last. `model` must outlive it.
  CoordinateDescent(const Quadratic& model, const Penalty& penalty, Vector x, bool all_blocks,
                    double tolerance);

  const Vector& x() const { return x_; }
  /// The objective less its value at the model's centre.
  double change() const { return model_.change_at(x_, slope_, penalty_); }
  Solution solution() const;
  /// Whether the latest sweeps ended within the tolerance.
  bool has_converged() const { return converged_; }

  /// Adds the steepest blocks until there are k, or no other gains.
  void grow(std::size_t k);
  /// Follows a model whose centre and slope have moved.
  void refresh();

 private:
  struct Move {
    double value = 0;
    double gain = 0;
  };
  Move best_move(std::size_t j) const;
  /// Moves each of the block's variables in turn, and returns the gain.
  double relax(std::size_t block);
  void sweep(int limit);
  /// The block not chosen that gains most, or 0.
  std::size_t best_addition() const;
  std::size_t release_empty();

  const Quadratic& model_;
  Penalty penalty_;
  double tolerance_;
  Vector x_;
  Vector slope_;       ///< The negative gradient of the loss and the ridge.
  Vector curvatures_;  ///< The same of the Hessian's diagonal.
  std::vector<char> is_chosen_;
  bool converged_ = false;
};

}  // namespace foursplit::detail::regression
