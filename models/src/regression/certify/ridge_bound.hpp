#pragma once

#include "regression/certify/elimination.hpp"

namespace foursplit::detail::regression {

/// With the Hessian written as Q + dI, where d is its least eigenvalue, any point γ bounds the minimum over
/// any subset: it is at least `base` less the subset's scores (Liu, Rosen, Zhong and Rudin, OKRidge, 2023).
/// Here base = loss − ½γᵀQγ, and a block's score is the squared length of its part of slopes − Qγ, over 2d.
struct RidgeBound {
  double base = 0;
  Vector scores;     ///< By block; set for the candidates.
  Vector point;      ///< γ
  double value = 0;  ///< The base less the largest scores that a subset has room for.
  std::size_t steps = 0;
};

/// The best such bound that a short accelerated descent from `start` finds for subsets of `room` candidates.
/// It ends as soon as it has reached `enough`. The least eigenvalue must be positive.
RidgeBound find_ridge_bound(const NormalEquations& equations, const Elimination& elimination,
                            const Blocks& candidates, std::size_t room, std::span<const double> start,
                            double enough);

}  // namespace foursplit::detail::regression
