#pragma once

#include <span>
#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// A model that grows from size to size under one penalty.
struct PathState {
  Penalty penalty;
  Solution solution;
  /// Whether a large model may be grown roughly. Under shrinkage, its last few groups matter little.
  bool may_be_rough = false;
};

/// The size at which a leg that starts from this one ends.
std::size_t next_path_size(const Problem& problem, std::size_t from, std::size_t limit);

/// Makes a solution that was found under another penalty the path state's own.
void adopt(Problem& problem, PathState& state, AgreedStop& stop);

/// Grows the path states, which have about `from` groups, to `to`, for one shared pass over the data. Returns
/// each one's solutions: for a quadratic loss those of all the sizes after `from`, otherwise, or if grown
/// roughly, that of size `to`.
std::vector<std::vector<Solution>> grow_path(Problem& problem, std::span<const PathState> states,
                                             std::size_t from, std::size_t to, AgreedStop& stop);

}  // namespace foursplit::detail::regression
