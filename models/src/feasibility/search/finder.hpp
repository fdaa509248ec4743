#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "feasibility/policy.hpp"
#include "feasibility/problem/problem.hpp"
#include "feasibility/system/verifier.hpp"
#include "foursplit/feasibility_options.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::feasibility {

using policy::default_tolerance;

/// The sets of one problem, with what every strategy needs of them.
struct System {
  System(std::vector<Member> placed, std::size_t entry_count, double tolerance);

  std::vector<Member> members;
  std::size_t size;
  std::shared_ptr<const FixedAndTied> fixed_and_tied;
  Verifier verifier;
  bool is_convex = true;
  bool has_soft_sets = false;
};

struct Request {
  Objective objective = {};
  std::int64_t budget = 0;
  In start = {};  ///< The near point if empty.
  /// Whether the objective is only descended as far as exchanges need for their start.
  bool is_brief = false;
  double first_alpha = 0;  ///< Of a descent; 0 leaves it to the objective.
};

/// A strategy that is set up for one system. Any number of threads may use it at once.
class Finder {
 public:
  virtual ~Finder() = default;

  /// The steps that take a few seconds, within limits.
  virtual std::int64_t default_budget() const = 0;
  /// The best point found, with all its distances.
  virtual Candidate find(const Request& request, Monitor& monitor) const = 0;
};

std::unique_ptr<Finder> make_finder(Strategy strategy, System system);
std::unique_ptr<Finder> make_lifted_finder(System system);
std::unique_ptr<Finder> make_minimizer(System system);
std::unique_ptr<Finder> make_direct_finder(System system);

/// For steps of about `cost` nanoseconds.
std::int64_t budget_for(double cost);

}  // namespace foursplit::detail::feasibility
