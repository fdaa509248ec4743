#pragma once

#include <cstdint>
#include <vector>

#include "completion/algebra/point.hpp"

namespace foursplit::detail::completion {

template <class Real>
struct Shrunk {
  LowRank<Real> factors;       ///< Orthogonal columns, each as long as the root of its singular value.
  std::vector<double> values;  ///< The singular values, falling.
  Block<Real> spare;           ///< The next right singular vectors, from which the rank may grow.
  bool capped = false;         ///< Whether the limit on the rank cut off a value.
};

/// The prox of the nuclear norm among the matrices whose rows lie in the span of `right`, and whose columns
/// in that of `known_left` and of the point times the further columns of `right`.
template <class Real>
Shrunk<Real> shrink_singular_values(const Point<Real>& point, const Block<Real>& known_left,
                                    Block<Real> right, double threshold, std::size_t max_rank);

/// Damps the parts of `block` along right singular vectors whose values are below `cut`, by a Chebyshev
/// polynomial. Among the nearly equal values of noise that separates far faster than powers do.
template <class Real>
void filter_above(const Point<Real>& point, std::size_t rows, double cut, int degree, Block<Real>& block);

struct NormRequest {
  double accuracy = 1e-3;  ///< Relative.
  double enough = 0;       ///< If positive, a rough answer serves once the norm is known to be above this.
  std::uint64_t seed = 0;
};

/// The largest singular value by the Lanczos method. A rough answer is too low; a full one rather too high.
template <class Real>
double spectral_norm(const Point<Real>& point, Both<std::size_t> shape, const NormRequest& request);

/// The largest singular value of the point on the row space of `factors`, or of its transpose on their column
/// space.
template <class Real>
double spectral_norm_along(const Point<Real>& point, LowRank<Real> factors);

}  // namespace foursplit::detail::completion
