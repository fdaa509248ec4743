#pragma once

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Fills the holes of `given`, and compares them with the same cells of `truth`. Throws unless the two are
/// one table.
Facts score_holes(const Model& model, const Grid& given, const Grid& truth);

}  // namespace foursplit::detail::completion
