#pragma once

#include "completion/averaging/covariates.hpp"
#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Gives each column that has features and no entries the weighted mean of the scores of its lookalikes, the
/// columns with entries whose features are nearest. `features` has a line for each of the model's columns,
/// which may be more than its neighbours and popularity know.
void score_by_lookalikes(const LineFeatures& features, Model& model);

}  // namespace foursplit::detail::completion
