#pragma once

#include "completion/choices/holdout.hpp"
#include "completion/selection/tuned_fit.hpp"

namespace foursplit::detail::completion {

/// Chooses the penalties that the options leave open, by the NDCG of low rank alone. Each fold is left with
/// its solution for them, and `curve` with the trials. To save memory the folds lose their counts and
/// weights.
Penalties search_low_rank(std::vector<ChoiceFold>& folds, const Setup& setup, Monitor& monitor, Curve& curve);

}  // namespace foursplit::detail::completion
