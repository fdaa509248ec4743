#pragma once

#include <limits>

namespace foursplit::detail {

constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace foursplit::detail
