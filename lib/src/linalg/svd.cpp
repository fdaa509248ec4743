#include "linalg/svd.hpp"

#include <cmath>

#include "linalg/lapack.hpp"
#include "linalg/products.hpp"

namespace foursplit::detail {

std::span<const double> Svd::values(const DenseView& matrix) { return run(matrix, false); }
std::span<const double> Svd::decompose(const DenseView& matrix) { return run(matrix, true); }

std::span<const double> Svd::run(const DenseView& matrix, bool with_vectors) {
  const std::size_t m = rows_ = matrix.rows;
  const std::size_t n = columns_ = matrix.columns;
  const std::size_t k = std::min(m, n);
  if (k > largest_order) {
    fail("a dense {} × {} matrix is too large for its singular values; the shorter side's limit is {}", m, n,
         largest_order);
  }
  const lapack_int rows = dimension(m);
  const lapack_int columns = dimension(n);
  const std::span<const double> entries(matrix.values, m * n);
  if (k == 0 || !std::ranges::all_of(entries, [](double value) { return std::isfinite(value); })) return {};
  matrix_.resize(m * n);
  std::ranges::copy(entries, matrix_.begin());
  values_.resize(k);
  left_.resize(with_vectors ? m * k : 0);
  right_.resize(with_vectors ? k * n : 0);
  work_.resize(usable((with_vectors ? 4 * k * k : 0) + 7 * k + 64 * (m + n)));
  integers_.resize(8 * k);
  if (LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, with_vectors ? 'S' : 'N', rows, columns, matrix_.data(), rows,
                          values_.data(), left_.data(), rows, right_.data(), dimension(k), work_.data(),
                          usable(work_.size()), integers_.data()) != 0) {
    fail("the singular values of a {} × {} matrix did not converge", m, n);
  }
  return values_;
}

void Svd::compose(std::size_t rank, FunctionRef<double(std::size_t)> weight, std::span<double> out) {
  for (std::size_t j = 0; j < rank; ++j) {
    const double factor = weight(j);
    for (double& value : std::span(left_).subspan(j * rows_, rows_)) value *= factor;
  }
  multiply("NN", rows_, columns_, rank, left_.data(), right_.data(), out.data(), std::min(rows_, columns_));
}

}  // namespace foursplit::detail
