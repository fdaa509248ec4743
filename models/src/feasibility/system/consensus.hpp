#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "feasibility/system/fixed_and_tied.hpp"

namespace foursplit::detail::feasibility {

/// Projects onto all required affine sets at once, where entry j counts `weights[j]` times. Fixed and tied
/// entries are eliminated, so only the other equations need a factorisation. Copies share it.
class Consensus {
 public:
  /// The variables are the point's entries and any further ones, which `definitions` tie to those.
  Consensus(std::span<const Member> members, std::shared_ptr<const FixedAndTied> fixed_and_tied, In weights,
            const sets::LinearRows& definitions);

  /// How far the equations are from agreeing; 0 if they do.
  double conflict() const { return plan_->conflict; }
  double cost() const;

  /// Replaces each entry's weighted sum by that entry of the projection of their means.
  void project(Out sums);

 private:
  struct Plan {
    std::vector<double> scales, offsets;  ///< An entry's mean is sum · scale + offset.
    std::vector<Index> unknowns;          ///< The free leaders that occur in equations.
    std::vector<double> stretches;        ///< In which the unknowns' metric is the Euclidean one.
    double conflict = 0;
  };

  void merge(std::span<const Member> members, const sets::LinearRows& definitions, Plan& plan);

  std::shared_ptr<const FixedAndTied> fixed_and_tied_;
  std::shared_ptr<const Plan> plan_;
  std::optional<AnyProjector> flat_;
  Vector stretched_, nearest_;
};

}  // namespace foursplit::detail::feasibility
