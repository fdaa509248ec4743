#include "sets/algebra/symmetric_eigen.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/lapack.hpp"

namespace foursplit::detail::sets {

void symmetrize(std::size_t order, In matrix, Out mean) {
  for (std::size_t i = 0; i < order; ++i) {
    for (std::size_t j = 0; j < order; ++j)
      mean[i * order + j] = (matrix[i * order + j] + matrix[j * order + i]) / 2;
  }
}

double SymmetricEigen::cost(std::size_t order) {
  const auto n = static_cast<double>(order);
  return 1000 + n * n * (50 + n / 10);
}

Out SymmetricEigen::matrix() {
  const std::size_t n = order_;
  matrix_.resize(n * n);
  return matrix_;
}

bool SymmetricEigen::reduce() {
  const std::size_t n = order_;
  diagonal_.resize(n);
  off_diagonal_.assign(n, 0.0);
  reflectors_.resize(n);
  work_.resize(n * n + 100 * n + 5000);  // Enough for every routine here, with its blocking.
  integers_.resize(12 * n + 3);
  const int work_size = static_cast<int>(work_.size());
  int info = 0;
  dsytrd_("L", &order_, matrix_.data(), &order_, diagonal_.data(), off_diagonal_.data(), reflectors_.data(),
          work_.data(), &work_size, &info, 1);
  return std::isfinite(norm(diagonal_) + norm(off_diagonal_));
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

In SymmetricEigen::all_values() {
  values_ = diagonal_;
  spare_off_diagonal_ = off_diagonal_;
  int info = 0;
  dsterf_(&order_, values_.data(), spare_off_diagonal_.data(), &info);
  if (info != 0) solve_all();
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
  const Out vectors(vectors_.data() + skipped * n, count * n);
  const int work_size = static_cast<int>(work_.size());
  int info = 0;
  dormtr_("L", "L", "N", &order_, &columns, matrix_.data(), &order_, reflectors_.data(), vectors.data(),
          &order_, work_.data(), &work_size, &info, 1, 1, 1);
  return {In(values_).subspan(skipped, count), vectors};
}

bool SymmetricEigen::solve_few(int first, int count) {
  spare_diagonal_ = diagonal_;
  spare_off_diagonal_ = off_diagonal_;
  values_.resize(order_);
  vectors_.resize(matrix_.size());
  const int from = first + 1;
  const int to = first + count;
  const int work_size = static_cast<int>(work_.size());
  const int integer_count = 10 * order_;
  const double unused = 0;
  int found = 0;
  int try_accuracy = 0;
  int info = 0;
  dstemr_("V", "I", &order_, spare_diagonal_.data(), spare_off_diagonal_.data(), &unused, &unused, &from, &to,
          &found, values_.data(), vectors_.data(), &order_, &order_, integers_.data() + integer_count,
          &try_accuracy, work_.data(), &work_size, integers_.data(), &integer_count, &info, 1, 1);
  return info == 0 && found == count;
}

void SymmetricEigen::solve_all() {
  values_ = diagonal_;
  spare_off_diagonal_ = off_diagonal_;
  vectors_.resize(matrix_.size());
  const int work_size = static_cast<int>(work_.size());
  const int integer_count = static_cast<int>(integers_.size());
  int info = 0;
  dstedc_("I", &order_, values_.data(), spare_off_diagonal_.data(), vectors_.data(), &order_, work_.data(),
          &work_size, integers_.data(), &integer_count, &info, 1);
  if (info != 0) fail("the eigenvalues of a matrix of order {} did not converge", order_);
}

}  // namespace foursplit::detail::sets
