#pragma once

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// A stationary point of the objective with the Ky Fan penalty at this λ, as the solver leaves it.
Answer penalised_fit(Problem& problem, std::size_t k, double lambda, const Penalty& penalty,
                     AgreedStop& stop);

}  // namespace foursplit::detail::regression
