#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "storage/vector.hpp"

namespace foursplit::detail {

/// Householder's QR factorisation of a dense matrix.
class Qr {
 public:
  Qr(std::size_t rows, std::size_t columns);

  /// The place for the matrix, column by column. After factoring, its upper triangle is R.
  std::span<double> matrix() { return factors_; }
  std::span<const double> matrix() const { return factors_; }

  void factor();
  /// Several times slower, but R's diagonal falls in size. Returns the order that it took the columns in.
  std::vector<std::size_t> factor_with_pivots();
  /// Multiplies some columns by the Q of the first `rank` reflectors.
  void apply_q(std::size_t rank, std::span<double> columns);

 private:
  std::size_t rows_;
  std::size_t columns_;
  Vector factors_, reflectors_, work_;
};

}  // namespace foursplit::detail
