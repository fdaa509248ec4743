#pragma once

#include <vector>

#include "regression/fit.hpp"
#include "regression/terms/features.hpp"

namespace foursplit::detail::regression {

struct TermFit {
  Fit fit;
  /// The term that each of the fit's columns stands for. Empty if the linear model won.
  std::vector<FormulaTerm> columns;
};

/// Collective. Runs the fitter on the features, then on their curves and, if the options ask, on products
/// too. Returns the simplest of those fits that no other clearly beats.
TermFit fit_terms(const TermFeatures& features, const FitInput& input, const RegressionOptions& options,
                  const Reducer& reducer, Monitor& monitor);

}  // namespace foursplit::detail::regression
