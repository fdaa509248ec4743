#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "foursplit/run.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {

/// Eigenvalues of a symmetric matrix, and only those eigenvectors that are asked for. Both are numbered from
/// the least eigenvalue up.
class SymmetricEigen {
 public:
  /// The work space is the order's square, and LAPACK counts it in 32 bits.
  static constexpr std::size_t largest_order = 46'000;

  /// Refuses an order that is too large. Memory is taken at the first use.
  explicit SymmetricEigen(std::size_t order);

  /// Roughly, in passes over one number.
  static double cost(std::size_t order);

  std::size_t order() const { return order_; }
  /// The place for the matrix, of which reduce() reads and destroys the lower triangle, column by column.
  std::span<double> matrix();
  /// Brings the matrix to tridiagonal form. False if it holds a number that is not finite.
  bool reduce();
  std::size_t count_below(double bound) const;
  std::span<const double> all_values();

  struct Pairs {
    std::span<const double> values;
    std::span<double> vectors;  ///< One after the other.
  };
  Pairs pairs(std::size_t first, std::size_t count);

 private:
  bool solve_few(int first, int count);
  void solve_all();

  int order_;
  Vector matrix_, diagonal_, off_diagonal_, reflectors_;
  Vector values_, vectors_, spare_diagonal_, spare_off_diagonal_, work_;
  std::vector<int> integers_;
};

/// The least and the largest eigenvalue of a symmetric matrix.
Bounds eigenvalue_range(std::span<const double> matrix, std::size_t order);

/// Of a symmetric tridiagonal matrix. NaN if its numbers have overflowed.
double largest_eigenvalue(std::vector<double> diagonal, std::vector<double> beside);

}  // namespace foursplit::detail
