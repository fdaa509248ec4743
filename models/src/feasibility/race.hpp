#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "core/function_ref.hpp"
#include "feasibility/judge.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::feasibility {

struct RacePlan {
  std::int64_t budget = 0;  ///< Steps, over all attempts.
  /// So many attempts run even if an earlier one has succeeded, and the best of them wins.
  std::size_t least_attempts = 1;
  std::size_t most_attempts = std::numeric_limits<std::size_t>::max();
};

class Wave;

/// An attempt's right to take steps. What an attempt does must not depend on how many it has left.
class Ticket {
 public:
  Ticket(Wave& wave, std::size_t lane, Monitor& monitor) : wave_(&wave), lane_(lane), monitor_(&monitor) {}

  /// Takes one step from the budget. Once false, it stays so.
  bool take();
  std::int64_t taken() const { return taken_; }
  Monitor& monitor() const { return *monitor_; }

 private:
  Wave* wave_;
  std::size_t lane_;
  Monitor* monitor_;
  std::int64_t taken_ = 0;
  std::int64_t allowed_ = 0;
  bool refused_ = false;
};

/// Gives the result, the trace and the step count of running attempts 0, 1, 2, … one after the other until
/// one is feasible or the budget is spent, but runs them on threads.
Finding race(const RacePlan& plan, Monitor& monitor, FunctionRef<Finding(std::size_t, Ticket&)> attempt);

}  // namespace foursplit::detail::feasibility
