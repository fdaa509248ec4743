#pragma once

#include <optional>

#include "regression/selection/ebic.hpp"
#include "regression/selection/validation.hpp"

/// The choice of k and of the shrinkage.
namespace foursplit::detail::regression {

struct ModelChoice {
  std::size_t k = 1;
  Penalty penalty;
  std::optional<Estimate> cv_error;
  std::size_t track = 0;
  std::size_t searched = 1;  ///< The largest size looked at.
  bool at_edge = false;      ///< Whether the criterion was still falling at the largest size allowed.
};

/// Grows every track while it may still matter, up to `max_k`, and takes a small model that nearly ties with
/// the best. `evidence` is for the first track's penalty.
ModelChoice choose_by_validation(const Problem& problem, Validation& validation, const EbicScan& scan,
                                 std::size_t max_k, AgreedStop& stop);

/// The track with the least error at a fixed k.
ModelChoice choose_shrinkage(const Problem& problem, Validation& validation, std::size_t k, AgreedStop& stop);

}  // namespace foursplit::detail::regression
