#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "feasibility/search/finder.hpp"

namespace foursplit::detail::feasibility {

/// Finds feasible points of one problem, each near a given one. It is safe to use from many threads.
class Repairer {
 public:
  /// `members` must outlive it.
  Repairer(const std::vector<Member>& members, std::size_t size, const FeasibilityOptions& options);

  std::int64_t budget() const { return budget_; }
  bool is_convex() const { return is_convex_; }

  /// `near` is empty, or has NaN for its free entries. `keep_given` holds the others exactly.
  Candidate repair(In near, bool keep_given, Monitor& monitor) const;

  /// `feasible` or `not_found`, unless the search was cut short with something left to gain.
  static Status status_of(const Candidate& candidate, const Monitor& monitor);

 private:
  Candidate find_with_given(In near, std::int64_t budget, Monitor& monitor) const;

  const std::vector<Member>* members_;
  std::size_t size_;
  Strategy strategy_;
  double tolerance_;
  bool is_convex_ = true;
  bool has_soft_sets_ = false;
  std::unique_ptr<Finder> finder_;
  std::int64_t budget_;
};

/// The distance from a point without holes to each member.
std::vector<double> measure(std::vector<Member>& members, In point);

}  // namespace foursplit::detail::feasibility
