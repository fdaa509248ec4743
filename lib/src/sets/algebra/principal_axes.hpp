#pragma once

#include <cstddef>

#include "sets/algebra/linear_rows.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::sets {

/// Limits on the time and the memory of a dense decomposition.
constexpr std::size_t most_axes = 3000;
constexpr std::size_t most_axis_numbers = 20'000'000;

/// A positive semidefinite matrix as Σ curvatureₖ · axisₖ axisₖᵀ, without the axes that are flat to rounding.
struct PrincipalAxes {
  Vector curvatures = {};       ///< Rising.
  Vector directions = {};       ///< Orthonormal, one after the other.
  double least_eigenvalue = 0;  ///< Negative if the matrix was indefinite.

  In axis(std::size_t k) const {
    const std::size_t length = directions.size() / curvatures.size();
    return In(directions).subspan(k * length, length);
  }
};

/// Of a symmetric matrix.
PrincipalAxes principal_axes(In matrix, std::size_t order);
/// Of AᵀA, through the smaller of that and AAᵀ.
PrincipalAxes principal_axes(const LinearRows& rows);
bool has_affordable_axes(const LinearRows& rows);

/// AᵀA, in full.
Vector gram_of(const LinearRows& rows);

}  // namespace foursplit::detail::sets
