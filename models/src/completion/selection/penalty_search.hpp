#pragma once

#include <optional>

#include "completion/selection/tuned_fit.hpp"

namespace foursplit::detail::completion {

struct Selection {
  Penalties penalties;  ///< Without the weight of the bounds, which the search only clips to.
  std::optional<Solution<float>> solution;  ///< Near those penalties, without the held-out entries.
  Curve curve;
  std::optional<std::size_t> max_rank = std::nullopt;  ///< If a lower rank predicts better.
};

/// Takes the penalties that the options fix, and chooses the others on held-out entries. If the monitor ends
/// the search, these are the best so far.
Selection select_penalties(const Setup& setup, Monitor& monitor);

}  // namespace foursplit::detail::completion
