#pragma once

#include "regression/fit.hpp"
#include "regression/model.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail::regression {

/// Collective. Everything that is learnt from the rows is learnt here, from those of positive weight, so that
/// nested validation can repeat it. The model comes with its options and classes, and leaves able to predict,
/// with each `auto` resolved.
Fit fit_model(const TrainingSet& set, const FitInput& input, Model& model, const Reducer& reducer,
              Monitor& monitor);

}  // namespace foursplit::detail::regression
