#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "core/stopwatch.hpp"
#include "foursplit/run.hpp"

namespace foursplit::detail {

/// The residuals of a fit, thinned to a few hundred, for its model file and report.
/// Follows one fit through all its solves: counts steps, feeds the callbacks and says when to stop.
/// A monitor belongs to one thread; parallel work takes a branch for each task.
class Monitor {
 public:
  /// Starts the clock. `options` must outlive the monitor.
  explicit Monitor(const RunOptions& options);

  const RunOptions& options() const { return *options_; }
  /// Whether anyone reads a step's objective and merit. If not, they need not be computed.
  bool tracing() const { return static_cast<bool>(options_->callback); }
  /// Counts one four-operator step, and numbers it.
  void record(Iteration step);
  /// Says what is being done, and which share of it is over. A branch says nothing.
  void progress(std::string_view stage, double share) const;
  /// `time_limit` or `interrupted` once the fit should end with the best that it has.
  std::optional<Status> stop_reason() const;

  /// A monitor with the same clock and stop flag that holds its steps back.
  Monitor branch() const;
  /// Takes over a branch's steps. Absorbing in a fixed order keeps the trace independent of the threads.
  void absorb(const Monitor& branch);

  std::int64_t iterations() const { return iterations_; }
  double seconds() const { return clock_.seconds(); }
  const ResidualHistory& history() const { return history_; }

 private:
  void pass_on(const Iteration& step);
  void remember(double iteration, double residual);

  const RunOptions* options_;
  Stopwatch clock_;
  std::shared_ptr<std::atomic<bool>> refused_ = std::make_shared<std::atomic<bool>>(false);
  bool is_branch_ = false;
  std::int64_t iterations_ = 0;
  std::vector<Iteration> held_;
  ResidualHistory history_;
  double history_stride_ = 1;
};

}  // namespace foursplit::detail
