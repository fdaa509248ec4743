#include "linalg/small_matrix.hpp"

#include <algorithm>
#include <array>

#include "core/vectorized.hpp"
#include "linalg/products.hpp"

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

}  // namespace

void mirror(std::span<double> matrix, std::size_t order, Mirror way) {
  const bool upwards = way == Mirror::lower_to_upper;
  constexpr std::size_t strip = 16;  // Rows that stay in the cache together.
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

void symmetrize(std::size_t order, std::span<const double> matrix, std::span<double> mean) {
  for (std::size_t i = 0; i < order; ++i) {
    for (std::size_t j = 0; j < order; ++j)
      mean[i * order + j] = (matrix[i * order + j] + matrix[j * order + i]) / 2;
  }
}

void unpack_triangle(std::span<const double> triangle, std::size_t order, std::span<double> out) {
  for (std::size_t i = 0, start = 0; i < order; start += ++i)
    std::copy_n(&triangle[start], i + 1, &out[i * order]);
  mirror(out, order, Mirror::lower_to_upper);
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
  multiply("NN", right.size() / order, order, order, right.data(), symmetric.data(), out.data());
}

}  // namespace foursplit::detail
