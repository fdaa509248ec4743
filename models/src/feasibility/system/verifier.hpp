#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "feasibility/system/fixed_and_tied.hpp"
#include "feasibility/system/objective.hpp"

namespace foursplit::detail::feasibility {

/// A point, and how it measures up.
struct Candidate {
  Vector point;
  /// To each set. Only complete where the point is feasible or Verifier::complete has seen it.
  std::vector<double> distances;
  /// The largest distance to a required set, or a lower bound on it until the distances are complete.
  double worst = std::numeric_limits<double>::infinity();
  /// The objective, with half the weighted squared distances to the soft sets.
  double objective = 0;
  bool feasible = false;
  bool is_optimal = false;  ///< Whether the objective is known to be the least.
  /// The entry that moves most along a ray from here on which the cost falls without end, if one was found.
  std::optional<Index> unbounded_entry = std::nullopt;
  bool kept_nearest_fill = false;  ///< Whether holes that were to be filled by the determinant could not be.

  /// Of two feasible points the lower objective wins; otherwise the lower distance.
  bool beats(const Candidate& other) const;
};

/// The only source of the word "feasible": it measures a point against every set as the user stated it.
class Verifier {
 public:
  Verifier(std::vector<Member> members, std::shared_ptr<const FixedAndTied> fixed_and_tied, double tolerance)
      : members_(std::move(members)), fixed_and_tied_(std::move(fixed_and_tied)), tolerance_(tolerance) {}

  double tolerance() const { return tolerance_; }
  void aim_at(const Objective& objective) { objective_ = objective; }

  /// Makes boxes, fixed entries and ties hold exactly, then measures.
  void assess(Candidate& candidate);
  void complete(Candidate& candidate);
  /// Makes 0 of what rounding has left of zeros in a feasible point, if it stays feasible.
  void clear_negligible(Candidate& candidate);
  /// The entry that moves most along this unit vector, if the cost falls without end and every set goes on
  /// that way.
  std::optional<Index> runaway_entry(In direction) const;

 private:
  void make_exact(Out point);

  std::vector<Member> members_;
  std::shared_ptr<const FixedAndTied> fixed_and_tied_;
  double tolerance_;
  Objective objective_;
  Vector part_, nearest_;
};

}  // namespace foursplit::detail::feasibility
