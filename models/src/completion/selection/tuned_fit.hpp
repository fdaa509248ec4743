#pragma once

#include <optional>
#include <string>
#include <vector>

#include "completion/fit/setup.hpp"

namespace foursplit::detail::completion {

/// The settings that were tried on held-out entries, in order.
struct Curve {
  std::vector<double> lambdas;
  std::vector<double> unobserved_weights;
  std::vector<double> scores;  ///< RMSE; for choices NDCG@10.
  std::vector<double> standard_errors;
  std::vector<double> ranks;
};

struct Fit {
  Solution<float> solution;
  Penalties penalties;
  Outcome outcome;
  double residual = 0;  ///< What the tolerance was tested on.
  std::vector<double> singular_values;
  Curve curve;
  /// The best of the search, if there was one. It has not seen the first part of the entries.
  std::optional<Solution<float>> searched;
  std::vector<std::string> warnings;
};

/// Chooses the penalties that the options leave open, then fits all entries. All results are in the fit's
/// units. A lower limit on the rank, if the search chooses one, is written into the setup.
Fit tune_and_fit(Setup& setup, std::optional<Solution<float>> start, Monitor& monitor);

/// What `searched` would be, for a fit whose penalties were given.
Solution<float> fit_without_first_part(const Setup& setup, const Fit& fit, Monitor& monitor);

}  // namespace foursplit::detail::completion
