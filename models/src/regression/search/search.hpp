#pragma once

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// The best model of at most k groups that the search finds. It depends on its arguments and the seed alone.
Answer best_subset(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop);

/// The same search, cut short, for a quadratic loss.
Solution rough_subset(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop);

/// A shorter search, from a good model of about that size.
Solution best_subset_near(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                          AgreedStop& stop);

/// The columns that an unshrunk model of up to k groups had room for, but that depend on those in it.
std::vector<Index> dependent_columns(Problem& problem, const Solution& solution, std::size_t k);

}  // namespace foursplit::detail::regression
