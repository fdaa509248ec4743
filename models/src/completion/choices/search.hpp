#pragma once

#include <optional>
#include <string>
#include <vector>

#include "completion/choices/log.hpp"
#include "completion/choices/neighbours.hpp"
#include "completion/selection/tuned_fit.hpp"

namespace foursplit::detail::completion {

struct ChoiceSearch {
  std::optional<Solution<float>> solution;  ///< Near the chosen penalties, without the held-out choices.
  std::optional<Neighbours> neighbours;  ///< Likewise, in case the monitor leaves no time to fit them again.
  Curve curve;
  std::vector<double> ndcg;  ///< On those choices: of popularity alone, and of the model.
  std::vector<std::string> warnings;
};

/// Settles each of the setup's options that is `auto`, on held-out choices. If the monitor ends the search,
/// they are the best so far. The log loses its first ages, which nothing else needs.
ChoiceSearch search_choices(ChoiceLog& log, const Period& period, Setup& setup, Monitor& monitor);

}  // namespace foursplit::detail::completion
