#pragma once

#include "regression/fitter/control.hpp"
#include "regression/fitter/design.hpp"

namespace foursplit::detail::regression {

/// Huber's δ: 1.345 robust standard deviations of the residuals of a pilot fit.
double choose_huber_delta(const Data& data, Control& control);

}  // namespace foursplit::detail::regression
