#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "sets/algebra/linear_rows.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::sets {

/// Projects onto unit rows · x ≤ rhs by the dual method of Goldfarb and Idnani. The rows that hold with
/// equality, and their factor, carry over to the next point, which then seldom needs more than one solve.
class ActiveSet {
 public:
  explicit ActiveSet(std::shared_ptr<const LinearRows> rows) : rows_(std::move(rows)) {}

  /// Returns a row that cannot hold together with the others, if there is one.
  std::optional<std::size_t> project(In point, Out nearest);
  /// After project() has returned this row: the radius within which the rows certainly have no common point.
  /// It is worked out afresh from them, so it is small or 0 where rounding has misled the method.
  double proved_radius(std::size_t row) const;
  /// The rows that hold the last projection back, and how hard each pushes.
  const std::vector<std::size_t>& active() const { return active_; }
  const std::vector<double>& multipliers() const { return multipliers_; }

 private:
  void resume(In point, Out x);
  bool enforce(std::size_t row, Out x);
  void drop(std::size_t position);
  void solve_lower(Out values) const;
  void solve_upper(Out values) const;

  std::shared_ptr<const LinearRows> rows_;
  std::vector<std::size_t> active_;
  std::vector<std::vector<double>> factor_;  ///< The rows of the Cholesky factor of their Gram matrix.
  std::vector<double> multipliers_, shares_;
  Vector direction_;
};

}  // namespace foursplit::detail::sets
