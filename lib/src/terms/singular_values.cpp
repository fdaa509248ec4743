#include "terms/singular_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/lapack.hpp"

namespace foursplit::detail {
namespace {

/// The Gram route errs by about ε·σ₁²/threshold, which from this share of σ₁ up is under 10⁻¹²σ₁.
constexpr double least_gram_threshold = 3e-4;
/// LAPACK counts its work space in 32 bits.
constexpr std::size_t largest_order = 30'000;

void scale_column(Vector& matrix, std::size_t rows, std::size_t column, double factor) {
  for (double& value : std::span(matrix).subspan(column * rows, rows)) value *= factor;
}

}  // namespace

SingularValueThreshold::Result SingularValueThreshold::apply(const DenseView& matrix, double threshold,
                                                             std::span<double> out) {
  const std::size_t order = std::min(matrix.rows, matrix.columns);
  if (order > largest_order || std::max(matrix.rows, matrix.columns) > std::numeric_limits<int>::max()) {
    fail("a dense {} x {} matrix is too large to take its singular values", matrix.rows, matrix.columns);
  }
  const double size = norm({matrix.values, out.size()});
  if (!std::isfinite(size)) {
    std::ranges::fill(out, std::numeric_limits<double>::quiet_NaN());
    return {std::numeric_limits<double>::quiet_NaN(), 0};
  }
  std::ranges::fill(out, 0.0);
  Result result;
  if (size <= threshold) return result;
  const bool may_square = threshold * std::sqrt(static_cast<double>(order)) >= least_gram_threshold * size;
  return may_square && through_gram(matrix, threshold, out, result) ? result
                                                                    : through_svd(matrix, threshold, out);
}

bool SingularValueThreshold::through_gram(const DenseView& matrix, double threshold, std::span<double> out,
                                          Result& result) {
  const int rows = static_cast<int>(matrix.rows);
  const int columns = static_cast<int>(matrix.columns);
  const bool tall = rows >= columns;
  const int order = std::min(rows, columns);
  const int length = std::max(rows, columns);
  const std::size_t n = order;
  square_.resize(n * n);
  values_.resize(n);
  left_.resize(out.size());
  work_.resize(1 + 70 * n + 2 * n * n);
  integer_work_.resize(3 + 5 * n);

  const int work_size = static_cast<int>(work_.size());
  const int integer_work_size = static_cast<int>(integer_work_.size());
  int info = 0;
  add_gram(tall ? "T" : "N", order, length, matrix.values, 0, square_.data());
  dsyevd_("V", "L", &order, square_.data(), &order, values_.data(), work_.data(), &work_size,
          integer_work_.data(), &integer_work_size, &info, 1, 1);
  if (info != 0 || threshold < least_gram_threshold * std::sqrt(values_.back())) return false;

  const std::size_t first = std::ranges::upper_bound(values_, threshold * threshold) - values_.begin();
  result.rank = n - first;
  if (result.rank == 0) return true;
  const int rank = static_cast<int>(result.rank);
  const double* kept = square_.data() + first * n;
  multiply(tall ? "NN" : "TN", length, rank, order, matrix.values, kept, left_.data());
  for (std::size_t j = 0; j < result.rank; ++j) {
    const double value = std::sqrt(values_[first + j]);
    result.nuclear_norm += value - threshold;
    scale_column(left_, length, j, 1 - threshold / value);
  }
  multiply("NT", rows, columns, rank, tall ? left_.data() : kept, tall ? kept : left_.data(), out.data());
  return true;
}

SingularValueThreshold::Result SingularValueThreshold::through_svd(const DenseView& matrix, double threshold,
                                                                   std::span<double> out) {
  const int rows = static_cast<int>(matrix.rows);
  const int columns = static_cast<int>(matrix.columns);
  const int order = std::min(rows, columns);
  const std::size_t n = order;
  square_.resize(out.size());
  std::copy_n(matrix.values, out.size(), square_.begin());
  values_.resize(n);
  left_.resize(matrix.rows * n);
  right_.resize(n * matrix.columns);

  int info = 0;
  const auto decompose = [&](double* work, int work_size) {
    dgesvd_("S", "S", &rows, &columns, square_.data(), &rows, values_.data(), left_.data(), &rows,
            right_.data(), &order, work, &work_size, &info, 1, 1);
  };
  double wanted = 0;
  decompose(&wanted, -1);
  work_.resize(static_cast<std::size_t>(wanted));
  decompose(work_.data(), static_cast<int>(wanted));
  if (info != 0) fail("the singular values of a {} x {} matrix did not converge", rows, columns);

  Result result;
  for (; result.rank < n && values_[result.rank] > threshold; ++result.rank) {
    result.nuclear_norm += values_[result.rank] - threshold;
    scale_column(left_, matrix.rows, result.rank, values_[result.rank] - threshold);
  }
  multiply("NN", rows, columns, static_cast<int>(result.rank), left_.data(), right_.data(), out.data(),
           order);
  return result;
}

}  // namespace foursplit::detail
