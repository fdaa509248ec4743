#pragma once

#include <algorithm>
#include <vector>

#include "completion/algebra/point.hpp"

namespace foursplit::detail::completion {

/// Distinct entries by row, and in a row by rising column.
struct Observations {
  std::size_t columns = 0;
  Lines rows;
  Buffer<double> values;
  Buffer<float> weights = {};  ///< Empty if all are 1.
};

/// How the values of each column are centred and scaled for the fit.
struct Units {
  std::vector<double> centers;
  std::vector<double> scales;

  double to_fit(double value, std::size_t column) const { return (value - centers[column]) / scales[column]; }
  double to_data(double entry, std::size_t column) const { return centers[column] + scales[column] * entry; }
};

/// The shape of the objective.
struct Form {
  bool implicit = false;  ///< The values are counts, which weigh a target of 1.
  bool offsets = true;
  Both<double> exponents = {0, 0};  ///< A line's weight in the norm is (count / mean count) to this power.
};

/// In the fit's units.
struct Penalties {
  double lambda = 0;
  double offset_ridge = 0;
  double unobserved_weight = 0;
  double bounds_weight = 0;
};

/// The weight of a choice that was made `count` times.
double confidence(double count);

/// A line's weight in the norm. An empty line counts as one entry.
double line_weight(std::size_t count, double mean_count, double exponent);

/// With P = a·1ᵀ + 1·bᵀ + UVᵀ and the weights on the diagonals of W₀ and W₁, the objective is
///
///     ½ Σ c (P − target)² + κ/2 (‖a‖² + ‖b‖²) + λ ‖W₀^½ UVᵀ W₁^½‖_* + w₀/2 ‖UVᵀ‖² + λ₁/2 dist²(P, bounds)
///
/// with the first sum over the observed entries and the last over the penalised ones.
template <class Real>
struct LowRankProblem {
  /// Takes the entries for which keep(row, column) holds.
  LowRankProblem(const Observations& data, const Units& units, const Form& objective_form,
                 FunctionRef<bool(Index, Index)> keep);

  Both<std::size_t> shape() const { return {observed[by_row].size(), observed[by_column].size()}; }
  /// How far an entry is above its column's upper bound or, negative, below the lower.
  Real excess(Real entry, std::size_t column) const {
    return entry - std::clamp(entry, lower[column], upper[column]);
  }

  Form form;
  Pattern observed;
  /// For each observed entry, with three zeros after the last. Either is empty if all its values are 1.
  Both<Buffer<Real>> targets;
  Both<Buffer<Real>> entry_weights;  ///< The c above.
  Both<std::vector<Real>> weights;   ///< Of the lines in the norm.
  Both<std::vector<Real>> roots;     ///< Of the weights.
  Both<std::vector<Real>> inverse_roots;
  std::vector<Real> lower;  ///< For each column; empty until the bounds are looked at.
  std::vector<Real> upper;
  Pattern penalized;  ///< The entries that have been seen out of bounds.
};

/// The values from `first` on, or null for an array that is empty because all would be 1.
template <class Real>
const Real* unless_ones(const Buffer<Real>& values, std::size_t first = 0) {
  return values.empty() ? nullptr : values.data() + first;
}

template <class Real>
struct Solution {
  Solution() = default;
  /// Zero.
  explicit Solution(Both<std::size_t> shape)
      : factors{Block<Real>(shape[0], 0), Block<Real>(shape[1], 0)},
        offsets{std::vector<Real>(shape[0]), std::vector<Real>(shape[1])} {}
  template <class Other>
  explicit Solution(const Solution<Other>& other) {
    for (const std::size_t side : {by_row, by_column}) {
      factors[side] = Block<Real>(other.factors[side], other.rank());
      offsets[side].assign(other.offsets[side].begin(), other.offsets[side].end());
    }
  }

  std::size_t rank() const { return factors[by_row].columns(); }
  double entry(std::size_t row, std::size_t column) const {
    return precise_dot(factors[by_row][row], factors[by_column][column], rank()) + offsets[by_row][row] +
           offsets[by_column][column];
  }

  LowRank<Real> factors;
  Both<std::vector<Real>> offsets;
};

}  // namespace foursplit::detail::completion
