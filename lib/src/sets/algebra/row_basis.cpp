#include "sets/algebra/row_basis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace foursplit::detail::sets {
namespace {

/// A unit row this close to the span of others depends on them.
constexpr double dependent_distance = 1e-11;

}  // namespace

RowBasis::RowBasis(const LinearRows& rows)
    : length_(rows.columns), order_(rows.size()), qr_(length_, rows.size()) {
  load(rows);
  if (rows.size() <= length_) {
    if (factor_in_order()) return;
    load(rows);
  }
  factor_with_pivots();
}

void RowBasis::load(const LinearRows& rows) {
  std::ranges::fill(qr_.matrix(), 0.0);
  for (std::size_t i = 0; i < rows.size(); ++i) rows.add_to(i, 1, qr_.matrix().subspan(i * length_, length_));
}

double RowBasis::pivot(std::size_t i) const { return std::abs(qr_.matrix()[i * length_ + i]); }

/// Several times faster than pivoting, and as good where the rows are clearly independent.
bool RowBasis::factor_in_order() {
  qr_.factor();
  std::iota(order_.begin(), order_.end(), 0);
  while (rank_ < order_.size() && pivot(rank_) > 1e-3) ++rank_;
  return rank_ == order_.size();
}

void RowBasis::factor_with_pivots() {
  order_ = qr_.factor_with_pivots();
  rank_ = 0;
  while (rank_ < std::min(length_, order_.size()) && pivot(rank_) > dependent_distance) ++rank_;
}

Vector RowBasis::directions(std::size_t first, std::size_t count) {
  Vector result(length_ * count, 0.0);
  for (std::size_t j = 0; j < count; ++j) result[j * length_ + first + j] = 1;
  qr_.apply_q(rank_, result);
  return result;
}

}  // namespace foursplit::detail::sets
