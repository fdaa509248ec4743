#pragma once

#include <optional>
#include <string_view>

#include "core/function_ref.hpp"
#include "core/reducer.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::regression {

/// A monitor whose decision to stop is the same in every process, and the status so far.
class AgreedStop {
 public:
  AgreedStop(Monitor& monitor, const Reducer& reducer) : monitor_(monitor), reducer_(reducer) {}

  Monitor& monitor() const { return monitor_; }
  const RunOptions& options() const { return monitor_.options(); }

  /// Whether any process has been told to stop. Once true it stays so.
  bool stopped();
  /// The same for inner loops: it sends no message, so among several processes it only remembers.
  bool stopped_quietly() { return reducer_.size() == 1 ? stopped() : reason_.has_value(); }

  /// Remembers that a solve fell short.
  void note(Status status);
  Status status() const { return reason_.value_or(shortfall_); }

  /// Runs independent fits, each with an AgreedStop of its own: on threads, unless they have to reduce.
  /// Their steps reach the monitor in order.
  void for_each(std::size_t count, FunctionRef<void(std::size_t, AgreedStop&)> task);
  /// The same, a batch at a time with a report of progress, until told to stop.
  void in_batches(std::string_view stage, std::size_t count,
                  FunctionRef<void(std::size_t, AgreedStop&)> task);

 private:
  Monitor& monitor_;
  const Reducer& reducer_;
  std::optional<Status> reason_;
  Status shortfall_ = Status::converged;
};

}  // namespace foursplit::detail::regression
