#pragma once

#include <vector>

#include "sets/projector.hpp"

namespace foursplit::detail::sets {

/// For the sets that are boxes under another name.
AnyProjector make_box(std::vector<double> lower, std::vector<double> upper);

}  // namespace foursplit::detail::sets
