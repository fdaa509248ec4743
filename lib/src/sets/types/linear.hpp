#pragma once

#include <memory>

#include "sets/description.hpp"
#include "sets/projector.hpp"

namespace foursplit::detail::sets {

/// The rows may contradict each other. No point is then at distance 0, and projections are compromises.
AnyProjector make_linear(RangedRows rows);
/// The same for unit rows · x ≤ rhs.
AnyProjector make_polyhedron(const std::shared_ptr<const LinearRows>& rows);

}  // namespace foursplit::detail::sets
