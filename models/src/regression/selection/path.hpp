#pragma once

#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

/// Subsets of growing size under one penalty: a cheaper search than that of the final fit.
namespace foursplit::detail::regression {

/// The size that a path aims for next.
std::size_t next_path_size(const Problem& problem, std::size_t from, std::size_t limit);

/// Whether growing from `from` groups to `to` begins with a pass over all columns.
bool stride_needs_pass(const Problem& problem, std::size_t from, std::size_t to);

/// Grows a solution of about `from` groups to `to`, for one pass over the data. Returns the solutions of the
/// last sizes: for a quadratic loss mostly all those after `from`, and otherwise that of `to` alone.
std::vector<Solution> grow_path(Problem& problem, const Solution& start, const Penalty& penalty,
                                std::size_t from, std::size_t to, AgreedStop& stop);

}  // namespace foursplit::detail::regression
