#include "regression/search/coordinate_descent.hpp"

#include <algorithm>
#include <cmath>

#include "core/soft_threshold.hpp"
#include "regression/data/elementary.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {

CoordinateDescent::CoordinateDescent(const Quadratic& model, const Penalty& penalty, Vector x,
                                     bool all_blocks, double tolerance)
    : model_(model),
      penalty_(penalty),
      tolerance_(tolerance),
      x_(std::move(x)),
      curvatures_(x_.size()),
      is_chosen_(model.blocks(), 1) {
  for (std::size_t j = 0; j < x_.size(); ++j) {
    x_[j] = std::clamp(x_[j], model.lower[j], model.upper[j]);
    curvatures_[j] = model.row(j)[j] + (j < model.intercepts ? 0 : penalty.ridge);
  }
  if (!all_blocks) release_empty();
  refresh();
}

Solution CoordinateDescent::solution() const { return model_.solution_at(x_, change(), penalty_); }

void CoordinateDescent::refresh() {
  model_.slope_at(x_, penalty_, slope_);
  sweep(policy::most_sweeps);
}

CoordinateDescent::Move CoordinateDescent::best_move(std::size_t j) const {
  const double curvature = curvatures_[j];
  if (!(curvature > 0)) return {x_[j], 0};
  const double l1 = model_.penalty_on(j, penalty_).l1;
  const double pull = slope_[j] + curvature * x_[j];
  const double value = std::clamp(soft_threshold(pull, l1) / curvature, model_.lower[j], model_.upper[j]);
  const double step = value - x_[j];
  return {value, step * (slope_[j] - curvature * step / 2) - l1 * (std::abs(value) - std::abs(x_[j]))};
}

double CoordinateDescent::relax(std::size_t block) {
  double gain = 0;
  for (std::size_t j = model_.starts[block]; j < model_.starts[block + 1]; ++j) {
    const Move move = best_move(j);
    // A move costs a row of the Hessian, and all of those skipped together are within the tolerance.
    if (move.gain * static_cast<double>(x_.size()) <= tolerance_) continue;
    const double step = move.value - x_[j];
    const double slope = slope_[j] - step * curvatures_[j];
    combine(slope_, 1, slope_, -step, model_.row(j));
    slope_[j] = slope;
    x_[j] = move.value;
    gain += move.gain;
  }
  return gain;
}

void CoordinateDescent::sweep(int limit) {
  converged_ = false;
  for (; limit > 0 && !converged_; --limit) {
    double gain = 0;
    for (std::size_t block = 0; block < is_chosen_.size(); ++block) {
      if (is_chosen_[block] != 0) gain += relax(block);
    }
    converged_ = gain <= tolerance_;
  }
}

std::size_t CoordinateDescent::best_addition() const {
  std::size_t best = 0;
  double most = tolerance_;
  for (std::size_t block = 1; block < is_chosen_.size(); ++block) {
    if (is_chosen_[block] != 0) continue;
    double gain = 0;
    for (std::size_t j = model_.starts[block]; j < model_.starts[block + 1]; ++j) gain += best_move(j).gain;
    if (coarse(gain) <= most) continue;
    most = coarse(gain);
    best = block;
  }
  return best;
}

/// Returns how many blocks stay, besides block 0.
std::size_t CoordinateDescent::release_empty() {
  std::size_t count = 0;
  for (std::size_t block = 1; block < is_chosen_.size(); ++block) {
    const auto values = std::span(x_).subspan(model_.starts[block], model_.width(block));
    is_chosen_[block] = std::ranges::any_of(values, [](double value) { return value != 0; }) ? 1 : 0;
    count += is_chosen_[block];
  }
  return count;
}

void CoordinateDescent::grow(std::size_t k) {
  // The others make room for newcomers a batch at a time. Those that the penalty pushes out free their
  // places.
  for (int round = 0; round < 16; ++round) {
    const std::size_t size = release_empty();
    std::size_t added = 0;
    for (; size + added < k && added <= k / 16; ++added) {
      const std::size_t block = best_addition();
      if (block == 0) break;
      is_chosen_[block] = 1;
      relax(block);
    }
    if (added == 0) break;
    sweep(2);
  }
  sweep(policy::most_sweeps);
}

}  // namespace foursplit::detail::regression
