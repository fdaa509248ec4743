#pragma once

#include <span>

#include "linalg/symmetric_eigen.hpp"

namespace foursplit::detail {

/// The prox of −log det over the symmetric matrices with no eigenvalue below `floor`, at the symmetric part
/// of `matrix`. `eigen` is work space of that order. A matrix that is not finite is passed on.
void prox_log_determinant(SymmetricEigen& eigen, std::span<const double> matrix, double step, double floor,
                          std::span<double> out);

}  // namespace foursplit::detail
