#pragma once

#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// Finds the cells, such as a code for "missing", that vary more than the rest of their columns together, and
/// such a target. It takes one pass, and gives the same cells however the data is stored or spread.
WildCells find_wild_cells(const Problem& whole);

/// For Data::least_variances. A fold that lacks nearly all of a column's variance, as it may a rare level,
/// would scale up what is left until the held-out rows lay hundreds of deviations out.
Vector least_fold_variances(const Design& whole, const WildCells& wild);

}  // namespace foursplit::detail::regression
