#pragma once

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// Finds the cells, such as a code for "missing", that vary more than the rest of their columns together.
/// It takes one pass, and gives the same cells however the data is stored or spread over processes.
WildCells find_wild_cells(const Design& design);

}  // namespace foursplit::detail::regression
