#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "feasibility/system/fixed_and_tied.hpp"

namespace foursplit::detail::feasibility {

/// A point, and how it measures up.
struct Candidate {
  Vector point;
  /// To each set. Only complete where the point is feasible or Verifier::complete has seen it.
  std::vector<double> distances;
  /// The largest distance to a required set, or a lower bound on it until the distances are complete.
  double worst = std::numeric_limits<double>::infinity();
  /// Half the squared distance to the near point, and half the weighted ones to the soft sets.
  double objective = 0;
  bool feasible = false;
  bool is_nearest = false;  ///< Whether the objective of a convex problem has converged.

  /// Of two feasible points the lower objective wins; otherwise the lower distance.
  bool beats(const Candidate& other) const;
};

/// The only source of the word "feasible": it measures a point against every set as the user stated it.
class Verifier {
 public:
  Verifier(std::vector<Member> members, std::shared_ptr<const FixedAndTied> fixed_and_tied, double tolerance)
      : members_(std::move(members)), fixed_and_tied_(std::move(fixed_and_tied)), tolerance_(tolerance) {}

  double tolerance() const { return tolerance_; }
  /// The point to be near, which must outlive the verifier.
  void aim_at(In near) { near_ = near; }

  /// Makes boxes, fixed entries and ties hold exactly, then measures.
  void assess(Candidate& candidate);
  void complete(Candidate& candidate);

 private:
  void make_exact(Out point);

  std::vector<Member> members_;
  std::shared_ptr<const FixedAndTied> fixed_and_tied_;
  double tolerance_;
  In near_;
  Vector part_, nearest_;
};

/// The distance over the entries of `near` that are not NaN.
double near_distance(In point, In near);

}  // namespace foursplit::detail::feasibility
