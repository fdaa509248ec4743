#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "core/function_ref.hpp"
#include "feasibility/system/verifier.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::feasibility {

struct RestartPlan {
  std::int64_t budget = 0;  ///< Steps, over all attempts.
  /// So many attempts run even if an earlier one has succeeded, and the best of them wins.
  std::size_t least_attempts = 1;
  std::size_t most_attempts = std::numeric_limits<std::size_t>::max();
};

class RestartBatch;

/// An attempt's right to take steps. What an attempt does must not depend on how many it has left.
class Allowance {
 public:
  Allowance(RestartBatch& batch, std::size_t lane, Monitor& monitor)
      : batch_(&batch), lane_(lane), monitor_(&monitor) {}

  /// Takes one step from the budget. Once false, it stays so.
  bool take();
  std::int64_t taken() const { return taken_; }
  Monitor& monitor() const { return *monitor_; }

 private:
  RestartBatch* batch_;
  std::size_t lane_;
  Monitor* monitor_;
  std::int64_t taken_ = 0;
  std::int64_t allowed_ = 0;
  bool refused_ = false;
};

/// Gives the result, the trace and the step count of running attempts 0, 1, 2, … one after the other until
/// one is feasible or the budget is spent, but runs them on threads.
Candidate run_restarts(const RestartPlan& plan, Monitor& monitor,
                       FunctionRef<Candidate(std::size_t, Allowance&)> attempt);

}  // namespace foursplit::detail::feasibility
