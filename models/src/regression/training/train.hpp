#pragma once

#include "core/reducer.hpp"
#include "foursplit/samples.hpp"
#include "regression/model.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail::regression {

struct Trained {
  Model model;
  FitReport report;
};

/// Every process of `reducer` calls it with its own rows.
Trained train(const Samples& samples, const RegressionOptions& options, const Reducer& reducer = {});

}  // namespace foursplit::detail::regression
