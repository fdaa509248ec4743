#include "linalg/log_determinant.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/products.hpp"
#include "linalg/small_matrix.hpp"

namespace foursplit::detail {

void prox_log_determinant(SymmetricEigen& eigen, std::span<const double> matrix, double step, double floor,
                          std::span<double> out) {
  const auto n = static_cast<std::size_t>(std::llround(std::sqrt(matrix.size())));
  symmetrize(n, matrix, out);
  std::ranges::copy(out, eigen.matrix().begin());
  if (!eigen.reduce()) return;
  const auto [values, vectors] = eigen.pairs(0, n);
  for (std::size_t k = 0; k < n; ++k) {
    // The positive root of t² − value · t − step, without cancellation.
    const double radical = std::hypot(values[k], 2 * std::sqrt(step));
    const double root = values[k] > 0 ? (values[k] + radical) / 2 : 2 * step / (radical - values[k]);
    const double scale = std::sqrt(std::max(root, floor));
    for (double& value : vectors.subspan(k * n, n)) value *= scale;
  }
  add_gram("N", n, n, vectors.data(), 0, out.data());
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) out[i * n + j] = out[j * n + i];
  }
}

}  // namespace foursplit::detail
