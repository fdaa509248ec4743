#include "solver/stepper.hpp"

#include <algorithm>
#include <span>

namespace foursplit::detail {

void Stepper::resize(std::size_t size) {
  auto& [x, y, z, previous_y, u, gradient_h, subgradient] = state_;
  for (Vector* vector : {&x, &y, &z, &previous_y, &u, &gradient_h, &subgradient}) vector->resize(size);
  forget();
}

void Stepper::prepare_acceleration(std::size_t depth, bool with_y) {
  const std::size_t size = state_.z.size();
  with_y_ = with_y;
  before_.resize(with_y ? 2 * size : size);
  after_.resize(with_y ? 2 * size : 0);
  anderson_.reset(before_.size(), depth);
  forget();
}

void Stepper::forget() {
  anderson_.clear();
  has_before_ = false;
}

void Stepper::rescale(double factor) {
  combine(state_.z, factor, state_.z, 1 - factor, state_.x);
  forget();
}

bool Stepper::extrapolate() {
  if (!std::exchange(has_before_, false)) return false;
  if (!with_y_) {
    anderson_.advance(before_, state_.z);
    return false;
  }
  join(after_);
  if (anderson_.advance(before_, after_) == Anderson::Move::plain) return false;
  const std::span<const double> joined = after_;
  std::ranges::copy(joined.first(state_.z.size()), state_.z.begin());
  std::ranges::copy(joined.last(state_.y.size()), state_.y.begin());
  return true;
}

void Stepper::join(Vector& joined) const {
  const auto end = std::ranges::copy(state_.z, joined.begin()).out;
  if (with_y_) std::ranges::copy(state_.y, end);
}

}  // namespace foursplit::detail
