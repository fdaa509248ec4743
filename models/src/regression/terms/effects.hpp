#pragma once

#include "regression/model.hpp"

namespace foursplit::detail::regression {

/// What SparseRegression::effects() returns.
Facts effects_of(const Model& model, const std::vector<std::string>& outputs);

}  // namespace foursplit::detail::regression
