#include "sets/algebra/row_basis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/lapack.hpp"

namespace foursplit::detail::sets {
namespace {

/// A unit row this close to the span of others depends on them.
constexpr double dependent = 1e-11;

}  // namespace

RowBasis::RowBasis(const LinearRows& rows)
    : length_(rows.columns),
      order_(rows.size()),
      reflectors_(std::min(length_, rows.size())),
      work_(40 * (length_ + rows.size()) + 5000) {
  load(rows);
  if (rows.size() <= length_) {
    if (factor_in_order()) return;
    load(rows);
  }
  factor_with_pivots();
}

void RowBasis::load(const LinearRows& rows) {
  factors_.assign(length_ * rows.size(), 0.0);
  for (std::size_t i = 0; i < rows.size(); ++i) rows.add_to(i, 1, {&factors_[i * length_], length_});
}

double RowBasis::pivot(std::size_t i) const { return std::abs(factors_[i * length_ + i]); }

/// Several times faster than pivoting, and as good where the rows are clearly independent.
bool RowBasis::factor_in_order() {
  const int m = static_cast<int>(length_);
  const int n = static_cast<int>(order_.size());
  const int work_size = static_cast<int>(work_.size());
  int info = 0;
  dgeqrf_(&m, &n, factors_.data(), &m, reflectors_.data(), work_.data(), &work_size, &info);
  std::iota(order_.begin(), order_.end(), 0);
  while (rank_ < order_.size() && pivot(rank_) > 1e-3) ++rank_;
  return rank_ == order_.size();
}

void RowBasis::factor_with_pivots() {
  const int m = static_cast<int>(length_);
  const int n = static_cast<int>(order_.size());
  const int work_size = static_cast<int>(work_.size());
  std::vector<int> pivots(n, 0);
  int info = 0;
  dgeqp3_(&m, &n, factors_.data(), &m, pivots.data(), reflectors_.data(), work_.data(), &work_size, &info);
  std::ranges::transform(pivots, order_.begin(), [](int number) { return number - 1; });
  rank_ = 0;
  while (rank_ < reflectors_.size() && pivot(rank_) > dependent) ++rank_;
}

Vector RowBasis::directions(std::size_t first, std::size_t count) {
  Vector result(length_ * count, 0.0);
  for (std::size_t j = 0; j < count; ++j) result[j * length_ + first + j] = 1;
  if (count == 0 || rank_ == 0) return result;
  const int m = static_cast<int>(length_);
  const int n = static_cast<int>(count);
  const int k = static_cast<int>(rank_);
  const int work_size = static_cast<int>(work_.size());
  int info = 0;
  dormqr_("L", "N", &m, &n, &k, factors_.data(), &m, reflectors_.data(), result.data(), &m, work_.data(),
          &work_size, &info, 1, 1);
  return result;
}

}  // namespace foursplit::detail::sets
