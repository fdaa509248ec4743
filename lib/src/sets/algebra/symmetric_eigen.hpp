#pragma once

#include <cstddef>
#include <vector>

#include "sets/algebra/linear_rows.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::sets {

/// mean = (matrix + matrixᵀ)/2.
void symmetrize(std::size_t order, In matrix, Out mean);

/// Eigenvalues of a symmetric matrix, and only those eigenvectors that are asked for. Both are numbered from
/// the least eigenvalue up.
class SymmetricEigen {
 public:
  explicit SymmetricEigen(std::size_t order) : order_(static_cast<int>(order)) {}

  static double cost(std::size_t order);

  /// The place for the matrix, of which reduce() reads and destroys the lower triangle, column by column.
  Out matrix();
  /// Brings the matrix to tridiagonal form. False if it holds a number that is not finite.
  bool reduce();
  std::size_t count_below(double bound) const;
  In all_values();

  struct Pairs {
    In values;
    Out vectors;  ///< One after the other.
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

}  // namespace foursplit::detail::sets
