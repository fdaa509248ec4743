#include "storage/small_matrix.hpp"

#include <algorithm>
#include <array>

#include "core/fail.hpp"
#include "core/lapack.hpp"
#include "core/vectorized.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {
namespace {

FOURSPLIT_VECTORIZED void add_rows_kernel(double* out, std::size_t size, const double* matrix,
                                          const double* factors, std::size_t rows) {
  for (std::size_t next = 0; next < rows;) {
    // Four rows at a time, so that `out` is read and written less often.
    std::array<const double*, 4> row = {matrix, matrix, matrix, matrix};
    std::array<double, 4> factor = {};
    std::size_t held = 0;
    for (; next < rows && held < 4; ++next) {
      if (factors[next] == 0) continue;
      row[held] = matrix + next * size;
      factor[held++] = factors[next];
    }
    if (held == 0) return;
#pragma omp simd
    for (std::size_t j = 0; j < size; ++j) {
      out[j] += factor[0] * row[0][j] + factor[1] * row[1][j] + factor[2] * row[2][j] + factor[3] * row[3][j];
    }
  }
}

FOURSPLIT_VECTORIZED void outer_kernel(double* matrix, const double* factors, std::size_t rows,
                                       const double* row, std::size_t size) {
  for (std::size_t i = 0; i < rows; ++i) {
    const double factor = factors[i];
    double* out = matrix + i * size;
#pragma omp simd
    for (std::size_t j = 0; j < size; ++j) out[j] += factor * row[j];
  }
}

/// Copies one side of the diagonal to the other, in strips that stay in the cache.
void mirror(std::span<double> matrix, std::size_t order, bool upwards) {
  constexpr std::size_t strip = 16;
  for (std::size_t top = 0; top < order; top += strip) {
    const std::size_t bottom = std::min(top + strip, order);
    for (std::size_t j = 0; j < bottom; ++j) {
      for (std::size_t i = std::max(top, j + 1); i < bottom; ++i) {
        double& lower = matrix[i * order + j];
        double& upper = matrix[j * order + i];
        (upwards ? upper : lower) = upwards ? lower : upper;
      }
    }
  }
}

}  // namespace

void unpack_triangle(std::span<const double> triangle, std::size_t order, std::span<double> out) {
  for (std::size_t i = 0, start = 0; i < order; start += ++i)
    std::copy_n(&triangle[start], i + 1, &out[i * order]);
  mirror(out, order, true);
}

void add_rows(std::span<double> out, const double* matrix, std::span<const double> factors) {
  add_rows_kernel(out.data(), out.size(), matrix, factors.data(), factors.size());
}

void add_outer_product(double* matrix, std::span<const double> factors, std::span<const double> row) {
  outer_kernel(matrix, factors.data(), factors.size(), row.data(), row.size());
}

void multiply_symmetric(std::span<const double> symmetric, std::size_t order, std::span<const double> right,
                        std::span<double> out) {
  if (out.empty()) return;
  // To BLAS, which goes by columns, this is outᵀ = Bᵀ·S.
  const int n = static_cast<int>(order);
  const int width = static_cast<int>(right.size() / order);
  multiply("NN", width, n, n, right.data(), symmetric.data(), out.data());
}

std::size_t invert_positive(std::span<double> matrix, std::size_t order, double least_pivot) {
  if (order == 0) return 0;
  Vector diagonal(order);
  for (std::size_t i = 0; i < order; ++i) diagonal[i] = matrix[i * (order + 1)];
  const int n = static_cast<int>(order);
  int failure = 0;
  dpotrf_("L", &n, matrix.data(), &n, &failure, 1);
  for (std::size_t i = 0; i < order; ++i) {
    const double root = matrix[i * (order + 1)];
    if (static_cast<int>(i) + 1 == failure || !(root * root > least_pivot * diagonal[i])) return i;
  }
  dpotri_("L", &n, matrix.data(), &n, &failure, 1);
  mirror(matrix, order, false);
  return order;
}

Bounds eigenvalue_range(std::span<const double> matrix, std::size_t order) {
  if (order == 0) return {0, 0};
  Vector copy(matrix.begin(), matrix.end());
  Vector values(order);
  Vector work(66 * order);
  const int n = static_cast<int>(order);
  const int work_size = static_cast<int>(work.size());
  int failure = 0;
  dsyev_("N", "L", &n, copy.data(), &n, values.data(), work.data(), &work_size, &failure, 1, 1);
  if (failure != 0) fail("the eigenvalues of a {0} by {0} matrix did not converge", order);
  return {values.front(), values.back()};
}

}  // namespace foursplit::detail
