#pragma once

#include "regression/fitter/control.hpp"
#include "regression/fitter/problem.hpp"

namespace foursplit::detail::regression {

/// A model with how far its last solve was from done.
struct Answer {
  Solution solution;
  double residual = 0;
};

/// The best model of at most k groups that the search finds. It depends on its arguments and the seed alone.
Answer best_subset(Problem& problem, std::size_t k, const Penalty& penalty, Control& control);

/// The same search, cut short, for a quadratic loss.
Solution rough_subset(Problem& problem, std::size_t k, const Penalty& penalty, Control& control);

/// A shorter search, from a good model of about that size.
Solution best_subset_near(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                          Control& control);

/// A stationary point of the objective with the Ky Fan penalty at this λ, as the solver leaves it.
Answer penalised_fit(Problem& problem, std::size_t k, double lambda, const Penalty& penalty,
                     Control& control);

/// How far to move the curvature towards the base's when the quadratic model is to judge long steps.
constexpr double search_damping = 0.04;

}  // namespace foursplit::detail::regression
