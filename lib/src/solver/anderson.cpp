#include "solver/anderson.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace foursplit::detail {
namespace {

/// Added to the diagonal of the unit-norm changes' Gram matrix, which is singular near a fixed point.
constexpr double ridge = 1e-8;
constexpr double longest_stride = 1e12;

}  // namespace

void Anderson::reset(std::size_t size, std::size_t depth) {
  size_ = size;
  trusted_steps_ = std::numeric_limits<double>::infinity();
  // More changes than dimensions are dependent, and their weights are mere rounding.
  depth_ = std::clamp<std::size_t>(std::min(depth, size), 1, max_depth);
  for (Vector* vector : {&residual_, &last_residual_, &last_image_}) vector->resize(size);
  residual_changes_.resize(size * depth_);
  image_changes_.resize(size * depth_);
  clear();
}

void Anderson::clear() {
  count_ = next_ = 0;
  has_last_ = extrapolated_ = false;
}

Anderson::Move Anderson::advance(std::span<const double> point, std::span<double> image) {
  combine(residual_, 1, image, -1, point);
  const double length = norm(residual_);
  if (extrapolated_ && !(length <= 2 * last_length_)) {
    trusted_steps_ = std::max(2.0, std::sqrt(squared_distance(point, last_image_)) / last_length_ / 4);
    std::ranges::copy(last_image_, image.begin());
    clear();
    return Move::retreated;
  }
  const bool is_steady = has_last_ && squared_distance(residual_, last_residual_) < 0.01 * length * length;
  if (has_last_ && length <= last_length_) {
    remember(image);
  } else {
    count_ = next_ = 0;
  }
  std::swap(residual_, last_residual_);
  std::ranges::copy(image, last_image_.begin());
  last_length_ = length;
  has_last_ = true;

  const bool mixes = count_ > 0 && solve_for_weights();
  extrapolated_ = mixes || is_steady;
  // Steps that repeat without shrinking point to no fixed point, so stride along them, ever farther.
  stride_ = is_steady && !mixes ? std::clamp(2 * stride_, 1.0, longest_stride) : 0;
  if (!extrapolated_) return Move::plain;
  if (!mixes) combine(image, 1, image, stride_, last_residual_);
  for (std::size_t j = 0; mixes && j < count_; ++j) {
    combine(image, 1, image, -weights_[j] * scales_[j], slot(image_changes_, j));
  }
  restrain(point, image);
  return Move::extrapolated;
}

void Anderson::restrain(std::span<const double> point, std::span<double> image) {
  // A fixed point that lies against the step repels the iteration, as a maximum does: leap the other way.
  combine(residual_, 1, image, -1, point);
  const double direction = dot(residual_, last_residual_) < 0 ? -1 : 1;
  // Where the iteration drifts the step's length is the same everywhere, and would pass any leap.
  const double leap = std::sqrt(squared_distance(image, last_image_));
  const double reach = std::min(std::max(norm(last_image_), last_length_), trusted_steps_ * last_length_);
  if (leap > reach) trusted_steps_ *= 2;
  const double share = direction * (leap > reach ? reach / leap : 1);
  if (share != 1) combine(image, share, image, 1 - share, last_image_);
}

std::span<double> Anderson::slot(Vector& store, std::size_t index) const {
  return {store.data() + index * size_, size_};
}

void Anderson::remember(std::span<const double> image) {
  const std::size_t newest = next_;
  const std::span<double> change = slot(residual_changes_, newest);
  combine(change, 1, residual_, -1, last_residual_);
  const double length = norm(change);
  // A change lost in rounding has no direction: the iteration is drifting at a constant speed.
  if (!(length > 1e-9 * last_length_)) {
    count_ = next_ = 0;
    return;
  }
  combine(slot(image_changes_, newest), 1, image, -1, last_image_);
  next_ = (next_ + 1) % depth_;
  count_ = std::min(count_ + 1, depth_);
  scales_[newest] = 1 / length;
  for (std::size_t j = 0; j < count_; ++j) {
    if (j == newest) continue;
    // The residual moved by `change`, so one inner product updates its projection too.
    const double overlap = scales_[j] * dot(slot(residual_changes_, j), change);
    projections_[j] += overlap;
    gram_[j][newest] = gram_[newest][j] = overlap / length;
  }
  gram_[newest][newest] = 1 + ridge;
  projections_[newest] = dot(change, residual_) / length;
}

/// Solves gram · weights = projections through LDLᵀ.
bool Anderson::solve_for_weights() {
  double lower[max_depth][max_depth];
  double inverse_pivots[max_depth];
  for (std::size_t i = 0; i < count_; ++i) {
    double scaled[max_depth];  // Row i of LD.
    double pivot = gram_[i][i];
    double right = projections_[i];
    for (std::size_t j = 0; j < i; ++j) {
      scaled[j] = gram_[i][j];
      for (std::size_t k = 0; k < j; ++k) scaled[j] -= scaled[k] * lower[j][k];
      lower[i][j] = scaled[j] * inverse_pivots[j];
      pivot -= scaled[j] * lower[i][j];
      right -= lower[i][j] * weights_[j];
    }
    if (!(pivot > 0)) return false;
    inverse_pivots[i] = 1 / pivot;
    weights_[i] = right;
  }
  for (std::size_t i = count_; i-- > 0;) {
    weights_[i] *= inverse_pivots[i];
    for (std::size_t j = i + 1; j < count_; ++j) weights_[i] -= lower[j][i] * weights_[j];
  }
  return true;
}

}  // namespace foursplit::detail
