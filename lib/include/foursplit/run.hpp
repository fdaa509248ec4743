#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace foursplit {

enum class Steps {
  adaptive,  ///< Large accelerated steps that fall back on the proven ones.
  proven,    ///< The steps under which the merit function provably falls.
};

enum class Status { converged, max_iterations, time_limit, interrupted, diverged, feasible, not_found };

/// The enumerator's name.
std::string_view to_string(Status status);

/// One four-operator step.
struct Iteration {
  std::int64_t iteration = 0;  ///< Counted from 1 over the whole fit.
  double objective = 0;
  double merit = 0;
  double residual = 0;
  double step = 0;
};

/// A closed interval; either end may be infinite.
struct Bounds {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
};

/// Told now and then what is being done and which share of it is over (NaN if unknown).
using ProgressCallback = std::function<void(std::string_view stage, double share)>;

/// What every fit and solve accepts. An empty optional leaves the choice to the model.
struct RunOptions {
  Steps steps = Steps::adaptive;
  std::optional<double> tau = std::nullopt;
  std::optional<double> tolerance = std::nullopt;
  std::optional<std::int64_t> max_iterations = std::nullopt;  ///< For each solve.
  std::optional<double> time_limit = std::nullopt;            ///< Seconds in all.
  std::optional<std::int64_t> threads = std::nullopt;         ///< All allowed processors by default.
  std::int64_t seed = 0;
  /// Sees every step in order, on the calling thread. Returning false interrupts the run.
  std::function<bool(const Iteration&)> callback = nullptr;
  ProgressCallback progress = nullptr;
  /// Interrupts the run once true. Safe to set from another thread or a signal handler.
  const std::atomic<bool>* stop = nullptr;
};

/// How a fit ended. Not converging is a status, and the model is then the best one found.
struct FitReport {
  Status status = Status::converged;
  double objective = 0;
  double residual = 0;
  std::int64_t iterations = 0;  ///< Four-operator steps.
  double seconds = 0;
  std::vector<std::string> warnings = {};
  std::vector<std::string> notes = {};  ///< Choices that were made for the user, and advice.
};

/// The residual at some of a fit's steps, spread over all of them.
struct ResidualHistory {
  std::vector<double> iterations = {};
  std::vector<double> residuals = {};
};

}  // namespace foursplit
