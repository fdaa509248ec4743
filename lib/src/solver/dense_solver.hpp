#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "foursplit/run.hpp"
#include "solver/dense_problem.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail {

/// What the residual measures. A run has converged when it is at most the tolerance.
enum class Residual {
  /// How far one proximal gradient step of the proven size moves y, in the data's units: the paper's test.
  proximal,
  /// The norm of a subgradient of the objective at y, relative to the largest of its four parts.
  subgradient,
  /// ‖y − x‖/‖y‖ (and y's last move, if ρ_p > 0). It costs no call of any term, so an iteration is the bare
  /// step. α then stays where it starts, with no balancing and no safeguard: for short inner solves.
  fixed_point,
};

struct SolveSettings {
  Steps steps = Steps::adaptive;
  /// In proven mode 1 by default. In adaptive mode min(1.5, 1.95 − αL_h/2) by default.
  std::optional<double> tau = std::nullopt;
  /// Adaptive mode's first α, such as the last of an earlier solve. In proven mode it replaces the proven α.
  std::optional<double> alpha = std::nullopt;
  double tolerance = 1e-6;
  std::int64_t max_iterations = 100'000;
  /// By default `proximal` in proven mode and `subgradient` in adaptive mode.
  std::optional<Residual> residual = std::nullopt;
  /// Whether adaptive mode uses Anderson acceleration.
  bool accelerate = true;
};

/// The steps, τ, tolerance and iteration limit that the user chose, and the defaults above for the rest.
SolveSettings settings_from(const RunOptions& options);

struct SolveOutcome {
  Status status = Status::converged;
  /// At the answer. NaN if no step ended and, unless the monitor is tracing, with Residual::fixed_point or
  /// after a divergence.
  double objective = 0;
  double residual = 0;
  std::int64_t iterations = 0;
  StepSizes sizes = {};         ///< The last ones.
  std::string_view cause = {};  ///< Of a divergence; static text.
};

/// Runs `step` on a dense problem, in proven or adaptive mode. It keeps its work space between solves, and
/// allocates only when a problem is larger than any before.
class DenseSolver {
 public:
  DenseSolver();
  ~DenseSolver();
  DenseSolver(DenseSolver&&) noexcept;
  DenseSolver& operator=(DenseSolver&&) noexcept;

  /// Starts from `point` (z = y + α∇f(y), or z = 0 if it is all zeros) and leaves the answer there: the last
  /// y, or the best one if an adaptive run ends early, or the last finite one after a divergence. Records
  /// every step in `monitor`, and stops when that says so. Throws, before the first step, if τ is impossible.
  SolveOutcome solve(DenseProblem& problem, Out point, const SolveSettings& settings, Monitor& monitor);

  /// Goes on from the z and y that the last solve left, where `solve` would rebuild z from a gradient, and so
  /// begin with a gradient step of size α. The terms and settings may have changed, but the entries must mean
  /// the same. With no such state, as after a divergence or at another size, it is `solve`.
  SolveOutcome resume(DenseProblem& problem, Out point, const SolveSettings& settings, Monitor& monitor);

  struct Workspace;

 private:
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace foursplit::detail
