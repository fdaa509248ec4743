#pragma once

#include <optional>

#include "regression/fitter/ebic.hpp"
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

/// Grows every track while it may still matter, up to `max_k`, and takes a small model that nearly ties with
/// the best. `evidence` is for the first track's penalty.
Choice choose_by_validation(const Problem& problem, Validation& validation, const Evidence& evidence,
                            std::size_t max_k, Control& control);

/// The track with the least error at a fixed k.
Choice choose_shrinkage(const Problem& problem, Validation& validation, std::size_t k, Control& control);

}  // namespace foursplit::detail::regression
