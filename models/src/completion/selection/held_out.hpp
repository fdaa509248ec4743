#pragma once

#include <vector>

#include "completion/fit/setup.hpp"

namespace foursplit::detail::completion {

/// The part, of policy::search::parts, in which an entry is held out. A category's indicators go together.
std::size_t part_of(const Setup& setup, Index row, Index column);

/// The problem without one part.
LowRankProblem<float> problem_without(const Setup& setup, std::size_t part);

struct HeldOutError {
  Both<Index> lines = {};
  float error = 0;  ///< In the fit's units, after clipping.
  float weight = 1;
};

using HeldOutErrors = std::vector<HeldOutError>;

/// Of a solution that has not seen the first part, on that part.
HeldOutErrors held_out_errors(const Setup& setup, const Solution<float>& solution);

/// 0 if there are none.
double mean_square(const HeldOutErrors& errors);

}  // namespace foursplit::detail::completion
