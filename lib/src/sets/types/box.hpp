#pragma once

#include <limits>
#include <string_view>
#include <vector>

#include "sets/arguments.hpp"

namespace foursplit::detail::sets {

/// For the sets that are boxes under another name.
AnyProjector make_box(std::vector<double> lower, std::vector<double> upper);

/// The values of `key` with `open` for each empty one. Throws for a bound that nothing can meet.
std::vector<double> as_bounds(std::vector<double> values, std::string_view key, double open);
/// Each entry's `lower`, at least `floor`, and `upper`.
std::vector<Bounds> entry_ranges(const Arguments& arguments,
                                 double floor = -std::numeric_limits<double>::infinity());

}  // namespace foursplit::detail::sets
