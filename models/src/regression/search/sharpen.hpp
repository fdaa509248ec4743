#pragma once

#include "regression/search/search.hpp"

namespace foursplit::detail::regression {

/// Takes the answer of a search on a smoothed loss to the best model under the exact one, whose loss and
/// objective it then has. It follows the minimum as the smoothing falls. Any other loss's answer stays.
Answer sharpened(const Problem& problem, Answer answer, std::size_t k, const Penalty& penalty,
                 AgreedStop& stop);

}  // namespace foursplit::detail::regression
