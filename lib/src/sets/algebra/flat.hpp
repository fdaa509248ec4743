#pragma once

#include <cstddef>
#include <memory>

#include "sets/projector.hpp"

namespace foursplit::detail::sets {

/// The solutions of linear equations, factored once.
struct Flat {
  /// If the equations contradict each other, it projects onto a compromise.
  AnyProjector projector;
  /// How far the compromise is from the row that it misses most; 0 if they agree up to rounding.
  double conflict = 0;
  std::size_t conflicting_row = 0;
};

/// The rows have unit length or are empty. Dense ones get a QR factorisation, sparse ones a Cholesky
/// factorisation or, where that would fill in, conjugate gradients.
Flat make_flat(const std::shared_ptr<const LinearRows>& rows);

AnyProjector dense_flat(const std::shared_ptr<const LinearRows>& rows);
AnyProjector sparse_flat(const std::shared_ptr<const LinearRows>& rows);

}  // namespace foursplit::detail::sets
