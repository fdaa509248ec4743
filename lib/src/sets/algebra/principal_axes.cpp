#include "sets/algebra/principal_axes.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "linalg/symmetric_eigen.hpp"

namespace foursplit::detail::sets {
namespace {

/// Beside the largest eigenvalue.
constexpr double flat = 1e-14;

}  // namespace

PrincipalAxes principal_axes(In matrix, std::size_t order) {
  SymmetricEigen eigen(order);
  std::ranges::copy(matrix, eigen.matrix().begin());
  if (!eigen.reduce()) fail("a matrix is too large in its numbers to decompose");
  const auto [values, vectors] = eigen.pairs(0, order);
  const auto first = std::ranges::upper_bound(values, flat * std::max(values.back(), 0.0));
  PrincipalAxes axes{.least_eigenvalue = values.front()};
  axes.curvatures.assign(first, values.end());
  const In kept = vectors.last(axes.curvatures.size() * order);
  axes.directions.assign(kept.begin(), kept.end());
  return axes;
}

PrincipalAxes principal_axes(const LinearRows& rows) {
  const std::size_t m = rows.size();
  const std::size_t n = rows.columns;
  if (n <= m) return principal_axes(gram_of(rows), n);
  Vector gram(m * m);
  Vector row(n, 0.0);
  for (std::size_t i = 0; i < m; ++i) {
    rows.add_to(i, 1, row);
    for (std::size_t j = 0; j <= i; ++j) gram[i * m + j] = gram[j * m + i] = rows.dot(j, row);
    rows.add_to(i, -1, row);
  }
  const PrincipalAxes left = principal_axes(gram, m);
  PrincipalAxes axes{left.curvatures, Vector(left.curvatures.size() * n, 0.0)};
  for (std::size_t k = 0; k < axes.curvatures.size(); ++k) {
    const Out axis = Out(axes.directions).subspan(k * n, n);
    for (std::size_t i = 0; i < m; ++i) rows.add_to(i, left.axis(k)[i] / std::sqrt(left.curvatures[k]), axis);
  }
  return axes;
}

bool has_affordable_axes(const LinearRows& rows) {
  const std::size_t order = std::min(rows.size(), rows.columns);
  return order <= most_axes && order * rows.columns <= most_axis_numbers;
}

Vector gram_of(const LinearRows& rows) {
  const std::size_t n = rows.columns;
  Vector gram(n * n, 0.0);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
      rows.add_to(row, rows.values[at], Out(gram).subspan(rows.indices[at] * n, n));
    }
  }
  return gram;
}

}  // namespace foursplit::detail::sets
