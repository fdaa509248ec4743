#pragma once

#include "commands/saved_model.hpp"
#include "regression/prediction/metrics.hpp"

namespace foursplit::cli {

/// Reads the query's data once, and shows each batch to `visit` too. Throws if no row has a target.
regression::Metrics measure_errors(const regression::Model& model, const Query& query,
                                   FunctionRef<void(const Batch&)> visit);

/// What `evaluate` prints.
Facts scores_of(regression::Metrics& metrics);

}  // namespace foursplit::cli
