#pragma once

#include <algorithm>

#include "foursplit/selection.hpp"
#include "regression/data/fit_input.hpp"

namespace foursplit::detail::regression {

/// The standard error is mostly the rows' own noise, which both errors share, so on many rows it hides a true
/// gain. Luck in the choice gains the error of a few rows, and never of this many.
constexpr double clear_gain_in_rows = 50;

/// The nested error if there is one, since no choice has flattered it. There must be a `cv_error`.
inline Estimate held_out_error(const Selection& selection) {
  return {selection.nested_error.value_or(*selection.cv_error),
          selection.nested_standard_error.value_or(selection.cv_standard_error.value_or(0))};
}

/// Whether that error fails to beat a model without features clearly, if both are known.
inline std::optional<bool> is_no_better_than_null(const Selection& selection, std::size_t rows) {
  if (!selection.null_error || !selection.cv_error) return std::nullopt;
  const Estimate error = held_out_error(selection);
  const double none = *selection.null_error;
  const double margin = std::min(error.standard_error, clear_gain_in_rows * none / static_cast<double>(rows));
  return none > 0 && !(error.mean + margin < none);
}

}  // namespace foursplit::detail::regression
