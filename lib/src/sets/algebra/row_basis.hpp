#pragma once

#include <cstddef>
#include <vector>

#include "linalg/qr.hpp"
#include "sets/algebra/linear_rows.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::sets {

/// A dense QR factorisation of unit rows. Taken in order(), row i is the sum of coefficients(i)[j] times
/// the orthonormal direction j. The first rank() rows are independent, and the others depend on them.
class RowBasis {
 public:
  explicit RowBasis(const LinearRows& rows);

  std::size_t rank() const { return rank_; }
  const std::vector<std::size_t>& order() const { return order_; }
  In coefficients(std::size_t i) const { return qr_.matrix().subspan(i * length_, std::min(i + 1, rank_)); }
  /// Directions one after the other. Those from rank() on span what is orthogonal to the rows.
  Vector directions(std::size_t first, std::size_t count);

 private:
  void load(const LinearRows& rows);
  bool factor_in_order();
  void factor_with_pivots();
  double pivot(std::size_t i) const;

  std::size_t length_;
  std::size_t rank_ = 0;
  std::vector<std::size_t> order_;
  Qr qr_;
};

}  // namespace foursplit::detail::sets
