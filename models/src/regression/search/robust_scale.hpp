#pragma once

#include "regression/data/agreed_stop.hpp"
#include "regression/losses/loss.hpp"

namespace foursplit::detail::regression {

/// The options' loss on the data. One that needs the noise's scale gets it from the residuals of a pilot fit.
std::shared_ptr<const LossFunction> scaled_loss(const Data& data, AgreedStop& stop);

}  // namespace foursplit::detail::regression
