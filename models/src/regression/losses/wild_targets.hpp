#pragma once

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// For a loss that is straight far from its fit: the targets, with any fill values such as 10³⁰ brought in to
/// a million typical deviations from the median. That changes no slope, and leaves the loss digits for the
/// other rows. `reach` is how far from the fit the loss may still bend.
Vector without_wild_targets(const Data& data, double reach);

}  // namespace foursplit::detail::regression
