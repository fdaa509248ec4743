#include "linalg/symmetric_eigen.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "linalg/lapack.hpp"

namespace foursplit::detail {

SymmetricEigen::SymmetricEigen(std::size_t order) : order_(static_cast<int>(order)) {
  if (order > largest_order)
    fail("a dense matrix of order {} is too large for its eigenvalues; the limit is {}", order,
         largest_order);
}

double SymmetricEigen::cost(std::size_t order) {
  const auto n = static_cast<double>(order);
  return 1000 + n * n * (50 + n / 10);
}

std::span<double> SymmetricEigen::matrix() {
  const std::size_t n = order_;
  matrix_.resize(n * n);
  return matrix_;
}

bool SymmetricEigen::reduce() {
  const std::size_t n = order_;
  if (n == 0) return true;
  diagonal_.resize(n);
  off_diagonal_.assign(n, 0.0);
  reflectors_.resize(n);
  work_.resize(n * n + 100 * n + 5000);  // Enough for every routine here, with its blocking.
  integers_.resize(12 * n + 3);
  LAPACKE_dsytrd_work(LAPACK_COL_MAJOR, 'L', order_, matrix_.data(), order_, diagonal_.data(),
                      off_diagonal_.data(), reflectors_.data(), work_.data(), usable(work_.size()));
  const auto is_finite = [](double value) { return std::isfinite(value); };
  return std::ranges::all_of(diagonal_, is_finite) && std::ranges::all_of(off_diagonal_, is_finite);
}

std::size_t SymmetricEigen::count_below(double bound) const {
  // Sylvester's law of inertia: count the negative pivots of T − bound·I.
  std::size_t count = 0;
  double pivot = 1;
  for (std::size_t i = 0; i < diagonal_.size(); ++i) {
    const double coupling = i == 0 ? 0 : off_diagonal_[i - 1];
    pivot = diagonal_[i] - bound - coupling * (coupling / pivot);
    if (std::abs(pivot) < std::numeric_limits<double>::min()) pivot = std::numeric_limits<double>::min();
    if (pivot < 0) ++count;
  }
  return count;
}

std::span<const double> SymmetricEigen::all_values() {
  values_ = diagonal_;
  spare_off_diagonal_ = off_diagonal_;
  if (LAPACKE_dsterf_work(order_, values_.data(), spare_off_diagonal_.data()) != 0) solve_all();
  return values_;
}

SymmetricEigen::Pairs SymmetricEigen::pairs(std::size_t first, std::size_t count) {
  if (count == 0) return {};
  const std::size_t n = order_;
  const int columns = static_cast<int>(count);
  // Divide and conquer finds all pairs in the time that bisection takes for about an eighth of them.
  const bool found_few = 8 * count <= n && solve_few(static_cast<int>(first), columns);
  if (!found_few) solve_all();
  const std::size_t skipped = found_few ? 0 : first;
  const std::span vectors(vectors_.data() + skipped * n, count * n);
  LAPACKE_dormtr_work(LAPACK_COL_MAJOR, 'L', 'L', 'N', order_, columns, matrix_.data(), order_,
                      reflectors_.data(), vectors.data(), order_, work_.data(), usable(work_.size()));
  return {std::span(values_).subspan(skipped, count), vectors};
}

bool SymmetricEigen::solve_few(int first, int count) {
  spare_diagonal_ = diagonal_;
  spare_off_diagonal_ = off_diagonal_;
  values_.resize(order_);
  vectors_.resize(matrix_.size());
  const int integer_count = 10 * order_;
  int found = 0;
  int try_accuracy = 0;
  const int info =
      LAPACKE_dstemr_work(LAPACK_COL_MAJOR, 'V', 'I', order_, spare_diagonal_.data(),
                          spare_off_diagonal_.data(), 0, 0, first + 1, first + count, &found, values_.data(),
                          vectors_.data(), order_, order_, integers_.data() + integer_count, &try_accuracy,
                          work_.data(), usable(work_.size()), integers_.data(), integer_count);
  return info == 0 && found == count;
}

void SymmetricEigen::solve_all() {
  values_ = diagonal_;
  spare_off_diagonal_ = off_diagonal_;
  vectors_.resize(matrix_.size());
  const int info = LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', order_, values_.data(),
                                       spare_off_diagonal_.data(), vectors_.data(), order_, work_.data(),
                                       usable(work_.size()), integers_.data(), usable(integers_.size()));
  if (info != 0) fail("the eigenvalues of a matrix of order {} did not converge", order_);
}

Bounds eigenvalue_range(std::span<const double> matrix, std::size_t order) {
  if (order == 0) return {0, 0};
  SymmetricEigen eigen(order);
  std::ranges::copy(matrix.first(order * order), eigen.matrix().begin());
  if (!eigen.reduce()) fail("the eigenvalues of a matrix of order {} are not finite", order);
  const std::span<const double> values = eigen.all_values();
  return {values.front(), values.back()};
}

double largest_eigenvalue(std::vector<double> diagonal, std::vector<double> beside) {
  const bool found = LAPACKE_dsterf_work(dimension(diagonal.size()), diagonal.data(), beside.data()) == 0;
  return found ? diagonal.back() : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace foursplit::detail
