#pragma once

#include "sets/projector.hpp"

namespace foursplit::detail::sets {

/// ‖rows · x − their right sides‖ ≤ radius. Throws if that is empty or too large to decompose.
AnyProjector make_ellipsoid(LinearRows rows, double radius);

}  // namespace foursplit::detail::sets
