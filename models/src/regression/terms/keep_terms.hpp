#pragma once

#include "regression/model.hpp"
#include "regression/terms/fit_terms.hpp"

namespace foursplit::detail::regression {

/// Collective. Gives the model the fit's terms, the schema of their features, their columns' importance, and
/// the quantiles that curves are drawn over.
void keep_terms(const TermFeatures& features, const TermFit& found, FitInput input, Model& model,
                const Reducer& reducer);

}  // namespace foursplit::detail::regression
