#pragma once

#include <cstddef>
#include <memory>

#include "sets/algebra/linear_rows.hpp"

namespace foursplit::detail::sets {

/// A sparse factorisation of AAᵀ + δI for unit rows A. The tiny δ lets rows depend on each other; its
/// error goes with a step of refinement.
class GramCholesky {
 public:
  /// Null where the factor would take too long or fill the memory.
  static std::shared_ptr<const GramCholesky> factor(const LinearRows& rows);

  virtual ~GramCholesky() = default;
  virtual void solve(In sides, Out solution) const = 0;
  virtual std::size_t nonzeros() const = 0;
};

}  // namespace foursplit::detail::sets
