#pragma once

#include <array>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Prediction intervals at one level.
class Intervals {
 public:
  /// Throws if the level is not between 0 and 1, or the model has no held-out errors. The model must outlive
  /// this.
  Intervals(const Model& model, double level);

  /// The prediction, the lower end and the upper end, all within the bounds.
  std::array<double, 3> at(Known row, Known column) const;

 private:
  const Model& model_;
  double quantile_ = 0;
};

/// Throws, on behalf of this option, if the model has no held-out errors.
void require_spread(const Model& model, std::string_view option);

}  // namespace foursplit::detail::completion
