#pragma once

#include "completion/choices/log.hpp"
#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Fits a model of who chose what: searches for what is `auto`, gives `model` its neighbours and popularity,
/// and returns the low-rank fit. The setup is that of `pairs`, whose weights are faded on the way.
Fit fit_choices(Observations& pairs, const Triplets& entries, Setup& setup,
                std::optional<Solution<float>> start, Monitor& monitor, ChoiceModel& model);

}  // namespace foursplit::detail::completion
