#pragma once

#include "foursplit/set.hpp"
#include "sets/spec.hpp"

namespace foursplit::detail::sets {

/// The data of a set from foursplit/sets.hpp, or a wrapper around a user's own.
SetSpec spec_of(const SetPtr& set);

/// Armadillo stores column by column, and the sets row by row.
Numbers numbers_of(const arma::mat& matrix);
arma::mat matrix_of(Shape shape, In values);

}  // namespace foursplit::detail::sets
