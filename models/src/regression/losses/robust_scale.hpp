#pragma once

#include "regression/data/agreed_stop.hpp"
#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// Huber's δ: 1.345 robust standard deviations of the residuals of a pilot fit.
double choose_huber_delta(const Data& data, AgreedStop& stop);

}  // namespace foursplit::detail::regression
