#pragma once

#include <vector>

#include "regression/data/fit_input.hpp"

namespace foursplit::detail::regression {

/// Collective. For each part of the model, given as places among its columns: the standard deviation over the
/// rows of what it adds to η, as a share of all parts'. Several outputs add their variances.
std::vector<double> importance_of(const FitInput& input, const Linear& model,
                                  const std::vector<std::vector<std::size_t>>& parts, const Reducer& reducer);

}  // namespace foursplit::detail::regression
