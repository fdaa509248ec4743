#pragma once

#include "regression/search/refit.hpp"

/// The search for k groups where their variables are too many for a Hessian: text columns of many levels,
/// wide groups, or many classes.
namespace foursplit::detail::regression {

/// Whether a search for k groups could meet more than this many variables, for the groups' width.
bool is_too_wide(const Problem& problem, std::size_t k, std::size_t most_variables);

/// Adds the steepest groups, a few at a time, until there are k.
Refit add_steepest(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                   double tolerance, AgreedStop& stop);

/// Grows a model so from the splitting stage's groups, then adds a few groups more and drops as many of the
/// weakest for as long as that gains (Zhu and others, 2020).
Refit splice(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop);

}  // namespace foursplit::detail::regression
