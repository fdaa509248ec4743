#pragma once

#include <cstddef>
#include <span>

#include "linalg/svd.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "storage/matrix.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {

/// The prox of the nuclear norm, with its work space. It takes the eigenvectors of the smaller Gram matrix,
/// several times faster than an SVD, unless the threshold is so far below the largest singular value that
/// squaring would lose it.
class SingularValueThreshold {
 public:
  struct Result {
    double nuclear_norm = 0;
    std::size_t rank = 0;
  };

  /// Writes `matrix` with each singular value lowered by `threshold`, down to 0, column by column, and
  /// describes what it wrote. `out` must not alias the matrix. Input that is not finite gives NaN.
  Result apply(const DenseView& matrix, double threshold, std::span<double> out);

 private:
  bool through_gram(const DenseView& matrix, double threshold, std::span<double> out, Result& result);
  Result through_svd(const DenseView& matrix, double threshold, std::span<double> out);

  SymmetricEigen eigen_{0};
  Svd svd_;
  Vector scores_;
};

}  // namespace foursplit::detail
