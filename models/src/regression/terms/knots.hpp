#pragma once

#include <span>
#include <vector>

#include "regression/terms/term_columns.hpp"

/// The bends of one feature, from its sorted values. One of two values has none.
namespace foursplit::detail::regression {

/// To either side of each knot.
std::vector<Factor> hinges_of(Index feature, std::span<const WeightedValue> sorted);

/// Bends that never fall: from a knot on, up to one, and between two neighbours. With coefficients of one
/// sign, hinges alone could not level off at both ends.
std::vector<Factor> rising_bends_of(Index feature, std::span<const WeightedValue> sorted);

}  // namespace foursplit::detail::regression
