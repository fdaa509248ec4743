#include <algorithm>
#include <cmath>

#include "linalg/small_matrix.hpp"
#include "regression/data/elementary.hpp"
#include "regression/search/swept_hessian.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr double tie = 1e-9;

/// The best step from zero for one variable.
FOURSPLIT_INLINE double best_step(double slope, double curvature, double l1, double lower, double upper,
                                  double& gain) {
  const double pull = slope - at_least(at_most(slope, l1), -l1);
  const double step = at_least(at_most(pull / curvature, upper), lower);
  gain = step * (pull - curvature * step / 2);
  return step;
}

struct Candidates {
  std::size_t count;
  const double* slopes;
  const double* distances;
  const double* floors;
  const double* lower;
  const double* upper;
  double l1;
};

/// Each variable's gain after the free one of this table row has gone, and the largest of them.
FOURSPLIT_VECTORIZED double single_gains(Candidates all, const double* row, double pull, double reach,
                                         double* gains) {
  // Gains are not negative, so their bits are in their order, and a maximum of integers is vectorised.
  std::int64_t largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::size_t j = 0; j < all.count; ++j) {
    const double distance = all.distances[j] + reach * row[j] * row[j];
    double gain = 0;
    best_step(all.slopes[j] + pull * row[j], distance, all.l1, all.lower[j], all.upper[j], gain);
    gain = pick(distance > all.floors[j], gain, 0);
    gains[j] = gain;
    const auto bits = std::bit_cast<std::int64_t>(gain);
    largest = bits > largest ? bits : largest;
  }
  return std::bit_cast<double>(largest);
}

/// Whether any of those gains could pass `least_gain`. It needs no division, and is mostly false.
FOURSPLIT_VECTORIZED bool may_gain(Candidates all, const double* row, double pull, double reach,
                                   double least_gain) {
  const double factor = 2 * least_gain * (1 - tie);
  std::int64_t count = 0;
#pragma omp simd reduction(+ : count)
  for (std::size_t j = 0; j < all.count; ++j) {
    const double distance = all.distances[j] + reach * row[j] * row[j];
    const double excess = std::abs(all.slopes[j] + pull * row[j]) - all.l1;
    const double margin = pick(distance > all.floors[j], excess * std::abs(excess) - factor * distance, 0);
    count += margin > 0 ? 1 : 0;
  }
  return count > 0;
}

/// Eliminates variable i of a small system from those after it, once it has moved by `step`.
void eliminate(Vector& matrix, Vector& slopes, std::size_t i, double step, bool stays_free) {
  const std::size_t size = slopes.size();
  const double* pivot_row = &matrix[i * size];
  for (std::size_t a = i + 1; a < size; ++a) {
    slopes[a] -= step * pivot_row[a];
    if (!stays_free) continue;
    const double factor = pivot_row[a] / pivot_row[i];
    for (std::size_t b = a; b < size; ++b) matrix[a * size + b] -= factor * pivot_row[b];
  }
}

}  // namespace

SweptHessian::Offer SweptHessian::best_single(const double* table_row, double pull, double reach,
                                              std::size_t except, double least_gain) const {
  const Candidates all{x_.size(),      slope_.data(),        distances_.data(),
                       floors_.data(), model_->lower.data(), model_->upper.data(),
                       penalty_.l1};
  if (least_gain > 0 && !may_gain(all, table_row, pull, reach, least_gain)) return {};
  scratch_.resize(x_.size());
  double largest = single_gains(all, table_row, pull, reach, scratch_.data());
  if (except != 0 && model_->width(except) == 1) {
    scratch_[model_->starts[except]] = 0;
    largest = std::ranges::max(scratch_);
  }
  if (!(largest > std::max(least_gain, 0.0))) return {};
  const auto first = std::ranges::find_if(scratch_, [&](double gain) { return gain >= largest * (1 - tie); });
  const auto after =
      std::ranges::upper_bound(model_->starts, static_cast<std::size_t>(first - scratch_.begin()));
  return {static_cast<std::size_t>(after - model_->starts.begin()) - 1, largest};
}

/// The gain along the sum of the variables' own best steps, which is all of it if they are orthogonal.
double SweptHessian::wide_block_gain(std::size_t block) const {
  const std::size_t first = model_->starts[block];
  const std::size_t width = model_->width(block);
  Vector direction(x_.size(), 0.0);
  double pull = 0;
  for (std::size_t j = first; j < first + width; ++j) {
    if (!(distances_[j] > least_distance(j))) continue;
    double gain = 0;
    direction[j] = best_step(slope_[j], distances_[j], penalty_.l1, model_->lower[j], model_->upper[j], gain);
    pull += direction[j] * slope_[j] - penalty_.l1 * std::abs(direction[j]);
  }
  for (std::size_t i = 0; i < free_.size(); ++i) {
    direction[free_[i]] = -dot({row(i) + first, width}, {&direction[first], width});
  }
  Vector image(x_.size(), 0.0);
  add_rows(image, model_->hessian.data(), direction);
  double curvature = 0;
  for (std::size_t j = first; j < first + width; ++j)
    curvature += direction[j] * (image[j] + penalty_.ridge * direction[j]);
  if (!(curvature > 0)) return 0;
  const double length = std::min(pull / curvature, 1.0);
  return length * (pull - length * curvature / 2);
}

double SweptHessian::block_gain(std::size_t block) const {
  if (is_wide(block)) return wide_block_gain(block);
  const std::size_t first = model_->starts[block];
  const std::size_t width = model_->width(block);
  Vector schur(width * width);
  Vector coupling(free_.size() * width);
  Vector factors(free_.size());
  for (std::size_t i = 0; i < free_.size(); ++i) std::copy_n(row(i) + first, width, &coupling[i * width]);
  for (std::size_t a = 0; a < width; ++a) {
    const std::span<const double> hessian = model_->row(first + a);
    std::copy_n(&hessian[first], width, &schur[a * width]);
    schur[a * width + a] += penalty_.ridge;
    for (std::size_t i = 0; i < free_.size(); ++i) factors[i] = -hessian[free_[i]];
    add_rows({&schur[a * width], width}, coupling.data(), factors);
  }
  Vector slopes(&slope_[first], &slope_[first] + width);
  double sum = 0;
  for (std::size_t a = 0; a < width; ++a) {
    const std::size_t j = first + a;
    if (!(schur[a * width + a] > least_distance(j))) continue;
    double gain = 0;
    const double step =
        best_step(slopes[a], schur[a * width + a], penalty_.l1, model_->lower[j], model_->upper[j], gain);
    sum += gain;
    const bool held = step == model_->lower[j] || step == model_->upper[j] || (step == 0 && penalty_.l1 > 0);
    eliminate(schur, slopes, a, step, !held);
  }
  return sum;
}

SweptHessian::Offer SweptHessian::best_addition(std::size_t except) const {
  Offer best = best_single(slope_.data(), 0, 0, except, 0);
  if (model_->size() - model_->width(0) == model_->blocks() - 1) return best;
  for (std::size_t block = 1; block < model_->blocks(); ++block) {
    if (model_->width(block) == 1 || block == except || std::ranges::binary_search(chosen_, block)) continue;
    const double gain = block_gain(block);
    if (gain > best.gain * (block < best.block ? 1 - tie : 1 + tie)) best = {block, gain};
  }
  return best;
}

bool SweptHessian::is_simple(std::size_t block) const {
  return model_->width(block) == 1 && row_of_[model_->starts[block]] != not_free;
}

SweptHessian::Offer SweptHessian::best_replacement(std::size_t block, double least_gain) const {
  const std::size_t j = model_->starts[block];
  const double* entries = row(row_of_[j]);
  return best_single(entries, x_[j] / entries[j], 1 / entries[j], 0, least_gain);
}

double SweptHessian::removal_cost(std::size_t block) const {
  const std::size_t first = model_->starts[block];
  if (is_simple(block)) return x_[first] * x_[first] / (2 * row(row_of_[first])[first]);
  double cost = 0;
  std::vector<std::size_t> loose;
  for (std::size_t j = first; j < model_->starts[block + 1]; ++j) {
    if (row_of_[j] != not_free && is_wide(block)) {
      cost += x_[j] * x_[j] / (2 * row(row_of_[j])[j]);
    } else if (row_of_[j] != not_free) {
      loose.push_back(j);
    } else {
      cost += x_[j] * (slope_[j] + distances_[j] * x_[j] / 2) - penalty_.l1 * std::abs(x_[j]);
    }
  }
  // Those cost ½xᵀM⁻¹x, with M their block of the inverse.
  Vector inverse;
  Vector values;
  for (const std::size_t j : loose) {
    values.push_back(x_[j]);
    for (const std::size_t other : loose) inverse.push_back(row(row_of_[j])[other]);
  }
  for (std::size_t a = 0; a < loose.size(); ++a) {
    const double pivot = inverse[a * (loose.size() + 1)];
    if (!(pivot > 0)) continue;
    cost += values[a] * values[a] / (2 * pivot);
    eliminate(inverse, values, a, values[a] / pivot, true);
  }
  return cost;
}

}  // namespace foursplit::detail::regression
