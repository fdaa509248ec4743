#pragma once

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// The size, what was chosen, the rank and the gap.
Facts summary_of(const Model& model);

/// Those, with what every model has, the singular values and the settings that were tried.
Facts facts_of(const Model& model);

}  // namespace foursplit::detail::completion
