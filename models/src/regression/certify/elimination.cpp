#include "regression/certify/elimination.hpp"

#include <algorithm>
#include <cmath>

#include "core/vectorized.hpp"
#include "linalg/small_matrix.hpp"

namespace foursplit::detail::regression {
namespace {

/// Scales a new row of the factor, and takes it off the slopes and the pivots.
FOURSPLIT_VECTORIZED void apply_row(std::span<double> row, double scale, double step, double* slopes,
                                    double* pivots) {
#pragma omp simd
  for (std::size_t j = 0; j < row.size(); ++j) {
    row[j] *= scale;
    slopes[j] -= step * row[j];
    pivots[j] -= row[j] * row[j];
  }
}

}  // namespace

Elimination::Elimination(const NormalEquations& equations)
    : equations_(equations),
      rounding_(1e-14 * equations.loss),
      levels_{{equations.slopes, Vector(equations.size(), 1.0), equations.loss}} {
  eliminate(0, levels_[0]);
}

void Elimination::include(Index block) {
  included_.push_back(block);
  if (levels_.size() == included_.size()) levels_.emplace_back();
  Level& next = levels_[included_.size()];
  next = levels_[included_.size() - 1];
  eliminate(block, next);
}

void Elimination::take_back() { included_.pop_back(); }

void Elimination::eliminate(Index block, Level& level) {
  const std::size_t size = equations_.size();
  for (std::size_t j = equations_.starts[block]; j < equations_.starts[block + 1]; ++j) {
    const double pivot = level.pivots[j];
    if (!(pivot > least_pivot)) continue;
    factor_.resize(std::max(factor_.size(), (level.rank + 1) * size));
    multipliers_.resize(level.rank);
    for (std::size_t i = 0; i < level.rank; ++i) multipliers_[i] = -factor_[i * size + j];
    const std::span<double> row(&factor_[level.rank++ * size], size);
    std::ranges::copy(equations_.row(j), row.begin());
    add_rows(row, factor_.data(), multipliers_);
    const double scale = 1 / std::sqrt(pivot);
    const double step = level.slopes[j] * scale;
    level.value -= step * step / 2 + rounding_ / pivot;
    apply_row(row, scale, step, level.slopes.data(), level.pivots.data());
  }
}

void Elimination::multiply(std::span<const double> x, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  add_rows(out, equations_.hessian.data(), x);
  multipliers_.resize(level().rank);
  for (std::size_t i = 0; i < level().rank; ++i) multipliers_[i] = -dot(factor_row(i), x);
  add_rows(out, factor_.data(), multipliers_);
}

Vector Elimination::hessian_on(std::span<const Index> variables) const {
  const std::size_t count = variables.size();
  Vector hessian(count * count);
  Vector row(count);
  Vector negated(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j)
      hessian[i * count + j] = equations_.row(variables[i])[variables[j]];
  }
  for (std::size_t i = 0; i < level().rank; ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      row[j] = factor_row(i)[variables[j]];
      negated[j] = -row[j];
    }
    add_outer_product(hessian.data(), negated, row);
  }
  return hessian;
}

}  // namespace foursplit::detail::regression
