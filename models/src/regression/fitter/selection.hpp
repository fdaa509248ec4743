#pragma once

#include <optional>
#include <vector>

#include "regression/fitter/validation.hpp"

/// The choice of k and of the shrinkage.
namespace foursplit::detail::regression {

struct Choice {
  std::size_t k = 1;
  Penalty penalty;
  std::optional<Estimate> cv_error;
  std::size_t track = 0;
  std::size_t searched = 1;  ///< The largest size looked at.
  bool at_edge = false;      ///< Whether the criterion was still falling at the largest size allowed.
};

/// The user's ridge and l1, or those of a fixed k.
Penalty given_penalty(const RegressionOptions& options);

/// The shrinkages worth comparing, the given one first. What the user fixed stays so.
std::vector<Penalty> candidate_penalties(const Problem& problem);

/// Grows every track while it may still win, up to `max_k`, and takes the smallest model that nearly ties
/// with the best.
Choice choose_by_validation(const Problem& problem, Validation& validation, std::size_t max_k,
                            Control& control);

/// The track with the least error at a fixed k.
Choice choose_shrinkage(const Problem& problem, Validation& validation, std::size_t k, Control& control);

/// The extended Bayesian information criterion of Chen and Chen (2008).
double ebic(const Problem& problem, const Solution& solution);

Choice choose_by_ebic(Problem& problem, const Penalty& penalty, std::size_t max_k, Control& control);

}  // namespace foursplit::detail::regression
