#include "linalg/cholesky.hpp"

#include "linalg/lapack.hpp"
#include "linalg/small_matrix.hpp"
#include "storage/vector.hpp"

// LAPACK goes by columns, so to it our lower triangle is the upper.
namespace foursplit::detail {

bool cholesky(LowerTriangle matrix) {
  return matrix.order == 0 || LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', dimension(matrix.order),
                                                  matrix.values, dimension(matrix.stride)) == 0;
}

void cholesky_solve(LowerTriangle factor, std::span<double> sides) {
  if (sides.empty()) return;
  const lapack_int order = dimension(factor.order);
  LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'U', order, dimension(sides.size() / factor.order), factor.values,
                      dimension(factor.stride), sides.data(), order);
}

void invert_triangle(LowerTriangle factor) {
  if (factor.order == 0) return;
  LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', dimension(factor.order), factor.values,
                      dimension(factor.stride));
}

std::size_t invert_positive(std::span<double> matrix, std::size_t order, double least_pivot) {
  if (order == 0) return 0;
  Vector diagonal(order);
  for (std::size_t i = 0; i < order; ++i) diagonal[i] = matrix[i * (order + 1)];
  const lapack_int n = dimension(order);
  const lapack_int failed_row = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, matrix.data(), n) - 1;
  for (std::size_t i = 0; i < order; ++i) {
    const double root = matrix[i * (order + 1)];
    if (static_cast<lapack_int>(i) == failed_row || !(root * root > least_pivot * diagonal[i])) return i;
  }
  LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', n, matrix.data(), n);
  mirror(matrix, order, Mirror::upper_to_lower);
  return order;
}

}  // namespace foursplit::detail
