#pragma once

#include <cstddef>
#include <vector>

#include "feasibility/problem/problem.hpp"

namespace foursplit::detail::feasibility {

/// A matrix FᵀF by rows. Sparse points need few of them, so each is computed when it is first asked for.
class Gram {
 public:
  Gram() = default;
  /// Borrows F, which is given row by row.
  Gram(In factor, std::size_t size);
  /// Holds AᵀA in full.
  explicit Gram(const sets::LinearRows& rows);

  bool empty() const { return rows_.empty(); }
  /// It is valid until the next call.
  In row(Index i) const { return rows_[i].empty() ? compute_row(i) : rows_[i]; }
  double entry(Index i, Index j) const { return empty() ? 0 : i == j ? diagonal_[i] : row(i)[j]; }
  /// Estimated nanoseconds, over all rows computed.
  double work() const { return static_cast<double>(computed_ * factor_.size()) / 4; }

 private:
  In compute_row(Index i) const;

  In factor_;
  Vector diagonal_;
  mutable std::vector<Vector> rows_;
  mutable std::size_t computed_ = 0;
};

}  // namespace foursplit::detail::feasibility
