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

/// How far to move the curvature towards the base's when the quadratic model is to judge long steps.
constexpr double search_damping = 0.04;

}  // namespace foursplit::detail::regression
