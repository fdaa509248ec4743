#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/function_ref.hpp"
#include "storage/matrix.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {

/// The thin singular value decomposition, with its work space. Each method that takes a matrix refuses one
/// that is too large before it reads it, and gives nothing for one that is not finite.
class Svd {
 public:
  /// Of the shorter side. The work space is four times its square, and LAPACK counts it in 32 bits.
  static constexpr std::size_t largest_order = 23'000;

  /// Falling.
  std::span<const double> values(const DenseView& matrix);
  /// Also finds the vectors, for compose().
  std::span<const double> decompose(const DenseView& matrix);
  /// Writes Σ weight(j) · uⱼvⱼᵀ over the first `rank` pairs of vectors, column by column. Once for each
  /// decompose().
  void compose(std::size_t rank, FunctionRef<double(std::size_t)> weight, std::span<double> out);

 private:
  std::span<const double> run(const DenseView& matrix, bool with_vectors);

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  Vector matrix_, values_, left_, right_, work_;
  std::vector<int> integers_;
};

}  // namespace foursplit::detail
