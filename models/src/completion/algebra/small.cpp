#include "completion/algebra/small.hpp"

#include <cmath>

#include "core/fail.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/symmetric_eigen.hpp"

namespace foursplit::detail::completion {
namespace {

LowerTriangle lower(Small& matrix) { return {matrix[0], matrix.rows(), matrix.stride()}; }

}  // namespace

void fail_not_finite() {
  fail("the fit left the range of floating point; the penalties are far out of scale with the values");
}

Eigensystem eigensystem(const Small& matrix) {
  const std::size_t size = matrix.rows();
  Eigensystem result{std::vector<double>(size), Small(size, size)};
  if (size == 0) return result;
  SymmetricEigen eigen(size);
  for (std::size_t r = 0; r < size; ++r) std::copy_n(matrix[r], size, &eigen.matrix()[r * size]);
  if (!std::isfinite(inner(matrix, matrix)) || !eigen.reduce()) fail_not_finite();
  const auto [values, vectors] = eigen.pairs(0, size);
  std::ranges::reverse_copy(values, result.values.begin());
  for (std::size_t r = 0; r < size; ++r) {
    for (std::size_t c = 0; c < size; ++c) result.vectors[r][c] = vectors[(size - 1 - c) * size + r];
  }
  return result;
}

Whitening whiten(const Small& gram, double precision) {
  const std::size_t size = gram.rows();
  Whitening result{Small(size, size)};
  if (size == 0) return result;
  std::vector<double> scales(size);
  for (std::size_t c = 0; c < size; ++c) scales[c] = gram[c][c] > 0 ? 1 / std::sqrt(gram[c][c]) : 0;

  // Columns that are dependent to working precision need a shift to be factorized at all.
  Small factor(size, size);
  for (double shift = 0;; shift = std::max(10 * shift, precision)) {
    if (shift > 1) fail_not_finite();
    for (std::size_t r = 0; r < size; ++r) {
      for (std::size_t c = 0; c < r; ++c) factor[r][c] = gram[r][c] * scales[r] * scales[c];
      factor[r][r] = 1 + shift;
    }
    if (cholesky(lower(factor))) break;
  }
  for (std::size_t c = 0; c < size; ++c) result.least_pivot = std::min(result.least_pivot, factor[c][c]);

  invert_triangle(lower(factor));
  for (std::size_t r = 0; r < size; ++r) {
    for (std::size_t c = r; c < size; ++c) result.transform[r][c] = scales[r] * factor[c][r];
  }
  return result;
}

void solve_positive(Small matrix, std::span<double> values) {
  if (values.empty()) return;
  if (!cholesky(lower(matrix))) fail_not_finite();
  cholesky_solve(lower(matrix), values);
}

}  // namespace foursplit::detail::completion
