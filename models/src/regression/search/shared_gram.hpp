#pragma once

#include "regression/search/refit.hpp"

/// The search for many targets. They share one Gram matrix, so it is swept once with a further column for
/// each, where the usual search would hold a copy for each.
namespace foursplit::detail::regression {

/// Whether this search can take the problem, and would be the quicker one. It knows no l1 and no bounds.
bool shares_gram(const Problem& problem, std::size_t k, const Penalty& penalty);

/// Adds groups to `start` until it has k, and then exchanges them, on one working set.
Solution grow_on_shared_gram(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                             AgreedStop& stop);

/// The same with more exchanges, and new working sets for as long as they bring a gain.
Refit search_on_shared_gram(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                            AgreedStop& stop);

}  // namespace foursplit::detail::regression
