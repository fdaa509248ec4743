#pragma once

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Gives each `auto` the earlier model's choice, and the options its features if they have none.
void inherit(CompletionOptions& options, const CompletionOptions& earlier);

/// If the limit on the rank is still the earlier model's, it means what it meant there.
void inherit_rank(Setup& setup, const Model& earlier);

/// The earlier solution for the ids that remain, in the new units. New ids start at zero.
Solution<float> carry_over(const Model& earlier, const Both<Dictionary>& ids, const Setup& setup);

/// The same for its spread, for a fit that has held nothing out. New ids count as unknown.
Spread carry_over_spread(const Model& earlier, const Both<Dictionary>& ids, const Setup& setup);

}  // namespace foursplit::detail::completion
