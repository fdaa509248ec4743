#include "linalg/qr.hpp"

#include "linalg/lapack.hpp"

namespace foursplit::detail {

Qr::Qr(std::size_t rows, std::size_t columns)
    : rows_(rows),
      columns_(columns),
      factors_(rows * columns),
      reflectors_(std::min(rows, columns)),
      work_(usable(40 * (rows + columns) + 5000)) {}

void Qr::factor() {
  LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, dimension(rows_), dimension(columns_), factors_.data(),
                      dimension(rows_), reflectors_.data(), work_.data(), usable(work_.size()));
}

std::vector<std::size_t> Qr::factor_with_pivots() {
  std::vector<lapack_int> pivots(columns_, 0);
  LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, dimension(rows_), dimension(columns_), factors_.data(),
                      dimension(rows_), pivots.data(), reflectors_.data(), work_.data(),
                      usable(work_.size()));
  std::vector<std::size_t> order(columns_);
  std::ranges::transform(pivots, order.begin(), [](lapack_int number) { return number - 1; });
  return order;
}

void Qr::apply_q(std::size_t rank, std::span<double> columns) {
  if (columns.empty() || rank == 0) return;
  const lapack_int rows = dimension(rows_);
  LAPACKE_dormqr_work(LAPACK_COL_MAJOR, 'L', 'N', rows, dimension(columns.size() / rows_), dimension(rank),
                      factors_.data(), rows, reflectors_.data(), columns.data(), rows, work_.data(),
                      usable(work_.size()));
}

}  // namespace foursplit::detail
