#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "feasibility/search/finder.hpp"

namespace foursplit::detail::feasibility {

/// Finds feasible points of one problem, each near a given one. It is safe to use from many threads.
class Repairer {
 public:
  /// `members`, `cost` and `weights` must outlive it. Throws an OptionError if the options do not suit them.
  Repairer(const ProblemSpec& problem, const std::vector<Member>& members, const Cost* cost, In weights,
           const FeasibilityOptions& options);

  std::int64_t budget() const { return budget_; }
  bool is_convex() const { return is_convex_; }

  /// `near` is empty, or has NaN for its free entries. `keep_given` holds the others exactly.
  Candidate repair(In near, bool keep_given, std::int64_t budget, Monitor& monitor) const;

  /// `feasible` or `not_found`, unless the search was cut short with something left to gain.
  static Status status_of(const Candidate& candidate, const Monitor& monitor);

 private:
  Candidate search(const Objective& objective, bool keep_given, std::int64_t budget, Monitor& monitor) const;
  Candidate find_with_given(In near, std::int64_t budget, Monitor& monitor) const;
  void find_psd_set(const ProblemSpec& problem);
  void fill_by_determinant(const Objective& objective, Candidate& candidate, std::int64_t budget,
                           Monitor& monitor) const;

  const std::vector<Member>* members_;
  const Cost* cost_;
  In weights_;
  Shape shape_;
  Strategy strategy_;
  double tolerance_;
  System system_;
  bool is_convex_;
  std::optional<std::size_t> psd_set_;  ///< Whose determinant fills the holes.
  double least_eigenvalue_ = 0;
  std::unique_ptr<Finder> finder_;
  std::int64_t budget_;
};

/// The distance from a point without holes to each member.
std::vector<double> measure(std::vector<Member>& members, In point);

}  // namespace foursplit::detail::feasibility
