#pragma once

#include <cstddef>

#include "solver/anderson.hpp"
#include "solver/step.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {

/// The iteration on dense points as it stands between two steps, with its acceleration. It can be left and
/// taken up again, on other terms or with other step sizes; its owner only decides when to stop.
class Stepper {
 public:
  State<Vector>& state() { return state_; }
  const State<Vector>& state() const { return state_; }

  /// Makes room for points of this size. Their numbers are left as they are.
  void resize(std::size_t size);
  /// Prepares Anderson acceleration of z, and of y too where the step is linear in it.
  void prepare_acceleration(std::size_t depth, bool with_y);
  /// Forgets the past steps. Call it whenever the terms, the step sizes or the state change.
  void forget();
  /// Keeps the multipliers (z − x)/α while α is multiplied by `factor`.
  void rescale(double factor);

  /// Moves the state beyond the last step, if that was accelerated. Returns whether y has changed.
  bool extrapolate();
  template <class Terms>
  void advance(Terms& terms, const StepSizes& sizes, bool accelerated) {
    has_before_ = accelerated;
    if (accelerated) join(before_);
    step(terms, sizes, state_);
  }

 private:
  void join(Vector& joined) const;

  State<Vector> state_;
  Anderson anderson_;
  Vector before_, after_;  ///< Anderson's point on either side of a step.
  bool with_y_ = false;
  bool has_before_ = false;
};

}  // namespace foursplit::detail
