#pragma once

#include <string>

#include "formats/grid.hpp"

namespace foursplit::detail {

/// Appends the grid in its dialect, with its names and levels; NaN is an empty cell.
void append_grid(std::string& text, const Grid& grid, bool with_header = true);

}  // namespace foursplit::detail
