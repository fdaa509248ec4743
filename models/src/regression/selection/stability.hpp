#pragma once

#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// For each column, the share of `count` half-samples on which `fit` selects it. Empty if none was finished.
std::vector<double> selection_shares(const Problem& whole, std::size_t count,
                                     FunctionRef<Solution(Problem&, AgreedStop&)> fit, AgreedStop& stop);

}  // namespace foursplit::detail::regression
