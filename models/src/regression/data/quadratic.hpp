#pragma once

#include <span>
#include <vector>

#include "regression/data/layout.hpp"

namespace foursplit::detail::regression {

/// The loss on a working set, to second order: loss − slopeᵀd + ½dᵀHd with d = x − centre. It is exact for
/// the squared loss. Whatever is done on it touches no row and sends no message.
///
/// The variables are laid out as in a Solution. Block 0 has the intercepts and the columns that are always
/// kept; block b is groups[b − 1].
struct Quadratic {
  Groups groups;
  std::vector<std::size_t> starts;  ///< Of each block, and the end.
  std::size_t intercepts = 0;
  Vector hessian;
  Vector centre;
  Vector slope;
  Vector lower;
  Vector upper;
  double loss = 0;
  double noise = 0;  ///< A change of the loss that rounding in the rows could cause.

  std::size_t size() const { return starts.back(); }
  std::size_t blocks() const { return starts.size() - 1; }
  std::size_t width(std::size_t block) const { return starts[block + 1] - starts[block]; }
  std::span<const double> row(std::size_t i) const { return {hessian.data() + i * size(), size()}; }

  /// What one variable bears of the penalty, and what all of x do.
  Penalty penalty_on(std::size_t j, const Penalty& penalty) const {
    return {j < intercepts ? 0 : penalty.ridge, j < starts[1] ? 0 : penalty.l1};
  }
  double charge(const Penalty& penalty, std::span<const double> x) const {
    return penalty.of(x, intercepts, starts[1]);
  }

  /// The variables of a solution whose groups are all in the set.
  Vector expand(const Solution& solution) const;
  /// The solution of the blocks that are not all zero, without its loss.
  Solution collect(std::span<const double> x) const;
  /// The negative gradient at x.
  void slope_at(std::span<const double> x, Vector& out) const;
  double loss_at(std::span<const double> x) const;
  /// The negative gradient of the loss and the ridge.
  void slope_at(std::span<const double> x, const Penalty& penalty, Vector& out) const;
  /// The objective at x, which has that gradient, less the centre's: with more digits than their difference.
  double change_at(std::span<const double> x, std::span<const double> slope_there,
                   const Penalty& penalty) const;
  /// With its loss and objective.
  Solution solution_at(std::span<const double> x, double change, const Penalty& penalty) const;
  /// On some of the groups. The centre and the slope are left to be set.
  Quadratic restricted(const Groups& subset) const;
};

}  // namespace foursplit::detail::regression
