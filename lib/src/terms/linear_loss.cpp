#include "terms/linear_loss.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace foursplit::detail {

LinearLoss::LinearLoss(LinearMap map, std::span<const double> targets, Kind kind, double delta)
    : map_(std::move(map)), kind_(kind), delta_(delta), squared_norm_(map_.squared_norm()) {
  for (Vector* vector : {&targets_, &predictions_, &slopes_, &curvatures_, &image_})
    vector->resize(targets.size());
  std::ranges::copy(targets, targets_.begin());
  for (Vector* vector : {&point_, &residual_, &direction_, &conjugate_, &product_}) {
    vector->resize(targets.size() / map_.rows() * map_.columns(), 0.0);
  }
}

double LinearLoss::loss(double target, double prediction) const {
  if (kind_ == Kind::logistic) {
    const double margin = target * prediction;
    return std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin)));
  }
  const double error = std::abs(prediction - target);
  return kind_ == Kind::huber && error > delta_ ? delta_ * (error - delta_ / 2) : error * error / 2;
}

LinearLoss::Derivatives LinearLoss::derivatives(double target, double prediction) const {
  if (kind_ == Kind::logistic) {
    const double wrong = 1 / (1 + std::exp(target * prediction));
    return {-target * wrong, wrong * (1 - wrong)};
  }
  const double error = prediction - target;
  if (kind_ == Kind::huber && std::abs(error) > delta_) return {std::copysign(delta_, error), 0};
  return {error, 1};
}

double LinearLoss::value(std::span<const double> x) {
  map_.apply(x, predictions_);
  return latest_value();
}

double LinearLoss::latest_value() const {
  double sum = 0;
  for (std::size_t i = 0; i < targets_.size(); ++i) sum += loss(targets_[i], predictions_[i]);
  return sum;
}

void LinearLoss::gradient(std::span<const double> x, std::span<double> out) {
  map_.apply(x, predictions_);
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    const auto [first, second] = derivatives(targets_[i], predictions_[i]);
    slopes_[i] = first;
    curvatures_[i] = second;
  }
  map_.apply_transposed(slopes_, out);
}

void LinearLoss::prox(std::span<const double> z, double step, std::span<double> out) {
  if (!std::isfinite(norm(z))) {
    std::ranges::copy(z, out.begin());
    return;
  }
  for (int round = 0; round < 200; ++round) {
    gradient(point_, residual_);
    combine(residual_, -step, residual_, 1, z);
    combine(residual_, 1, residual_, -1, point_);
    const double length = norm(residual_);
    const double size =
        norm(z) + (1 + step * lipschitz()) * norm(point_) + step * std::sqrt(squared_norm_) * norm(slopes_);
    const double rounding = 2e-15 * size;
    if (!(length > rounding)) break;

    find_newton_direction(step, std::max(rounding / 2, kind_ == Kind::squared ? 0 : 1e-3 * length));
    const double distance = search_line(z, step);
    combine(point_, 1, point_, distance, direction_);
    if (distance * norm(direction_) <= 1e-15 * norm(point_)) break;
  }
  std::ranges::copy(point_, out.begin());
  if (!std::isfinite(norm(point_))) std::ranges::fill(point_, 0.0);
}

/// Solves (I + step·AᵀDA) direction = residual, with the curvatures on the diagonal of D.
void LinearLoss::find_newton_direction(double step, double tolerance) {
  std::ranges::fill(direction_, 0.0);
  conjugate_ = residual_;
  double squared = dot(residual_, residual_);
  for (int round = 0; round < 1000 && squared > tolerance * tolerance; ++round) {
    map_.apply(conjugate_, image_);
    for (std::size_t i = 0; i < image_.size(); ++i) image_[i] *= curvatures_[i];
    map_.apply_transposed(image_, product_);
    combine(product_, step, product_, 1, conjugate_);
    const double distance = squared / dot(conjugate_, product_);
    combine(direction_, 1, direction_, distance, conjugate_);
    combine(residual_, 1, residual_, -distance, product_);
    const double earlier = std::exchange(squared, dot(residual_, residual_));
    combine(conjugate_, 1, residual_, squared / earlier, conjugate_);
  }
}

/// Bisects on the slope, which unlike the value still tells the way near the minimum.
double LinearLoss::search_line(std::span<const double> z, double step) {
  if (kind_ == Kind::squared) return 1;
  map_.apply(direction_, image_);
  combine(product_, 1, point_, -1, z);
  const double offset = dot(product_, direction_);
  const double squared = dot(direction_, direction_);
  const double enough = 0.01 * std::abs(offset + step * dot(slopes_, image_));
  double lower = 0;
  double upper = 1;
  double distance = 1;
  for (int round = 0; round < 50; ++round) {
    double slope = offset + distance * squared;
    for (std::size_t i = 0; i < image_.size(); ++i) {
      slope += step * image_[i] * derivatives(targets_[i], predictions_[i] + distance * image_[i]).first;
    }
    if (slope <= enough && (round == 0 || slope >= -10 * enough)) break;
    (slope > 0 ? upper : lower) = distance;
    distance = (lower + upper) / 2;
  }
  return distance;
}

}  // namespace foursplit::detail
