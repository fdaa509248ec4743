#pragma once

#include "foursplit/set.hpp"
#include "sets/spec.hpp"

namespace foursplit::detail::sets {

/// Projects one point after another. Unlike Set::project, which must serve many threads, it keeps a set's
/// scratch space and warm starts.
class Projection {
 public:
  explicit Projection(SetPtr set) : set_(std::move(set)) {}

  void apply(const arma::mat& point, arma::mat& nearest);

 private:
  SetPtr set_;
  Shape shape_;
  std::optional<AnyProjector> projector_;
  Vector scratch_;
};

/// The data of a set from foursplit/sets.hpp, or a wrapper around a user's own.
SetSpec spec_of(const SetPtr& set);

/// Armadillo stores column by column, and the sets row by row.
Numbers numbers_of(const arma::mat& matrix);
arma::mat matrix_of(Shape shape, In values);

}  // namespace foursplit::detail::sets
