#pragma once

#include "completion/fit/factored_solver.hpp"
#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// The data, and all that is settled before the fit starts.
struct Setup {
  const Observations& data;
  CompletionOptions options;  ///< With the column scaling and the limit on the rank resolved.
  Units units = {};
  double mean = 0;
  double unit = 1;  ///< λ in the options' units over λ in the fit's.
  Form form = {};
  SolverSettings settings = {};
  bool may_lower_rank = false;  ///< The limit on the rank is `auto`, and so the search's to choose.
};

/// Only the columns of a grid are scaled unasked.
Setup make_setup(const Observations& data, const CompletionOptions& options, bool is_grid);

Form form_of(const CompletionOptions& options);

}  // namespace foursplit::detail::completion
