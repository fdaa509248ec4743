#pragma once

#include "regression/search/refit.hpp"

namespace foursplit::detail::regression {

/// Whether these groups have so few variables that a Hessian is the fastest way to their minimum.
bool wants_matrix(const Problem& problem, const Groups& set);

/// The minimum on the solution's groups, by refit() or quasi_newton() as their number suits.
Refit minimise(Problem& problem, Solution start, const Penalty& penalty, double tolerance, AgreedStop& stop);

/// Backward elimination: drops the groups that cost least to lose until k are left, and fits those.
Refit trim(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty, double tolerance,
           AgreedStop& stop);

}  // namespace foursplit::detail::regression
