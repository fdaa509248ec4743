#pragma once

#include <memory>

#include "foursplit/armadillo.hpp"

namespace foursplit {

/// A closed set of vectors or matrices. Its methods may be called from several threads at once.
class Set {
 public:
  virtual ~Set() = default;

  /// Writes a nearest member to `nearest`, which has the shape of `point` and does not alias it.
  virtual void project(const arma::mat& point, arma::mat& nearest) const = 0;
  virtual bool is_convex() const { return false; }
  /// Throws an Error that says why if the set holds no points of this shape.
  virtual void check_shape(arma::uword /*rows*/, arma::uword /*columns*/) const {}
};

using SetPtr = std::shared_ptr<const Set>;

}  // namespace foursplit
