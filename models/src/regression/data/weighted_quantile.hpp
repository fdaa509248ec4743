#pragma once

#include <span>

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// The least value with this share of the weight at or below it, over all processes.
double weighted_quantile(const Data& data, std::span<const double> values, std::span<const double> weights,
                         double share);

}  // namespace foursplit::detail::regression
