#pragma once

#include "feasibility/system/consensus.hpp"
#include "feasibility/system/objective.hpp"

namespace foursplit::detail::feasibility {

/// The exact prox of an objective, less a cost's remainder, on the consensus. The curvature of single entries
/// goes into the metric of the projection, and the cost's factor is a correction of low rank.
class ObjectiveProx {
 public:
  /// `consensus` must weigh variable j by its copies and α times the objective's curvature(j).
  ObjectiveProx(Consensus consensus, const Objective& objective, double alpha, std::size_t point_size,
                std::size_t variables);

  double alpha() const { return alpha_; }
  /// Replaces the sum of each variable's copies by the prox.
  void apply(Out sums);

 private:
  void factor(std::size_t variables);

  Consensus consensus_;
  const Cost* cost_;
  double alpha_;
  Vector shifts_;
  Vector responses_;  ///< How the projection answers a push along each row of the factor.
  Vector cholesky_;   ///< Of I/α + factor · responsesᵀ.
  Vector misses_;
};

}  // namespace foursplit::detail::feasibility
