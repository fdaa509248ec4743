#include "completion/algebra/small.hpp"

#include <cmath>

#include "core/fail.hpp"
#include "core/lapack.hpp"

namespace foursplit::detail::completion {
namespace {

/// Replaces the lower triangle by its Cholesky factor. LAPACK sees the transpose, hence the 'U'.
bool factorize(Small& matrix) {
  const int order = static_cast<int>(matrix.rows());
  const int stride = static_cast<int>(matrix.stride());
  int info = 0;
  dpotrf_("U", &order, matrix[0], &stride, &info, 1);
  return info == 0;
}

}  // namespace

void fail_not_finite() {
  fail("the fit left the range of floating point; the penalties are far out of scale with the values");
}

Eigensystem eigensystem(Small matrix) {
  const std::size_t size = matrix.rows();
  Eigensystem result{std::vector<double>(size), Small(size, size)};
  if (size == 0) return result;
  if (!std::isfinite(inner(matrix, matrix))) fail_not_finite();
  const int order = static_cast<int>(size);
  const int stride = static_cast<int>(matrix.stride());
  const int work_size = 1 + 6 * order + 2 * order * order;
  const int integer_size = 3 + 5 * order;
  Buffer<double> work(work_size);
  std::vector<int> integers(integer_size);
  int info = 0;
  dsyevd_("V", "L", &order, matrix[0], &stride, result.values.data(), work.data(), &work_size,
          integers.data(), &integer_size, &info, 1, 1);
  if (info != 0) fail_not_finite();
  std::reverse(result.values.begin(), result.values.end());
  for (std::size_t r = 0; r < size; ++r) {
    for (std::size_t c = 0; c < size; ++c) result.vectors[r][c] = matrix[size - 1 - c][r];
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
    if (factorize(factor)) break;
  }
  for (std::size_t c = 0; c < size; ++c) result.least_pivot = std::min(result.least_pivot, factor[c][c]);

  const int order = static_cast<int>(size);
  const int stride = static_cast<int>(factor.stride());
  int info = 0;
  dtrtri_("U", "N", &order, factor[0], &stride, &info, 1, 1);
  for (std::size_t r = 0; r < size; ++r) {
    for (std::size_t c = r; c < size; ++c) result.transform[r][c] = scales[r] * factor[c][r];
  }
  return result;
}

void solve_positive(Small matrix, std::span<double> values) {
  if (values.empty()) return;
  if (!factorize(matrix)) fail_not_finite();
  const int order = static_cast<int>(matrix.rows());
  const int stride = static_cast<int>(matrix.stride());
  const int one = 1;
  int info = 0;
  dpotrs_("U", &order, &one, matrix[0], &stride, values.data(), &order, &info, 1);
}

}  // namespace foursplit::detail::completion
