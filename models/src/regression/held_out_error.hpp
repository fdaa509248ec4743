#pragma once

#include "foursplit/selection.hpp"
#include "regression/data/fit_input.hpp"

namespace foursplit::detail::regression {

/// The nested error if there is one, since no choice has flattered it. There must be a `cv_error`.
inline Estimate held_out_error(const Selection& selection) {
  return {selection.nested_error.value_or(*selection.cv_error),
          selection.nested_standard_error.value_or(selection.cv_standard_error.value_or(0))};
}

/// Whether that error fails to beat a model without features by its standard error, if both are known.
inline std::optional<bool> is_no_better_than_null(const Selection& selection) {
  if (!selection.null_error || !selection.cv_error) return std::nullopt;
  const Estimate error = held_out_error(selection);
  return *selection.null_error > 0 && !(error.mean + error.standard_error < *selection.null_error);
}

}  // namespace foursplit::detail::regression
