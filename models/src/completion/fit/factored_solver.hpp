#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "completion/fit/bounds_scanner.hpp"
#include "completion/fit/gradient.hpp"
#include "completion/fit/problem.hpp"
#include "completion/fit/splitter.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::completion {

struct SolverSettings {
  std::size_t max_rank = 0;
  std::uint64_t seed = 0;
  double objective_unit = 1;  ///< Takes the objective to the data's units, for the trace.
  /// Without the splitting step the factors keep a fixed width, and only the sweeps run.
  bool splitting = true;
  /// The limit on the rank is part of the model. The gap is then that of the two convex problems which keep
  /// the solution's row space or its column space.
  bool rank_is_chosen = false;
};

struct Goal {
  double tolerance = 0;  ///< For the relative duality gap.
  std::int64_t max_steps = 1;
};

struct Outcome {
  Status status = Status::converged;
  double objective = 0;
  double gap = 0;
  std::int64_t steps = 0;
  bool capped = false;   ///< The limit on the rank, not the tolerance, ended it: the gap stays open.
  bool stalled = false;  ///< The precision of Real ended it.
};

/// Solves one problem for one set of penalties after another, each from the solution before. A round is one
/// four-operator step, which finds the rank, and sweeps over the factors, which give the speed.
template <class Real>
class FactoredSolver {
 public:
  FactoredSolver(LowRankProblem<Real> problem, const SolverSettings& settings);

  const LowRankProblem<Real>& problem() const { return problem_; }
  const Solution<Real>& solution() const { return solution_; }
  /// Goes on from a solution for other data or other penalties.
  void resume(Solution<Real> solution);
  /// Penalises entries outside their column's bounds, which are in the data's units.
  void penalize_bounds(std::span<const Bounds> bounds, const Units& units);
  bool bounds_sampled() const { return scanner_ && scanner_->sampled(); }

  /// The spectral norm of the gradient. At rank 0 it is the least λ that keeps the rank there. Above a
  /// positive `enough` a rough answer serves.
  double gradient_norm(const Penalties& penalties, double enough = 0);
  Outcome solve(const Penalties& penalties, const Goal& goal, Monitor& monitor);
  /// Replaces the objective and the gap, which is a rough one in a solve that ends above its tolerance.
  void measure(const Penalties& penalties, double accuracy, Outcome& outcome);
  /// Makes the factors the scaled singular vectors, and returns the singular values. The objective, which
  /// took the norm from the factors' lengths, becomes exact.
  std::vector<double> decompose(const Penalties& penalties, Outcome& outcome);
  /// The same for the factors alone, of which at most `rank` are kept.
  std::vector<double> truncate(std::size_t rank);
  /// Truncates, and holds later solves to this rank too.
  void limit_rank(std::size_t rank);

 private:
  struct Progress;

  void start_at_random();
  void run_sweeps(const Penalties& penalties, int inner_steps, const Monitor& monitor);
  void assess(const Penalties& penalties, double tolerance, Progress& progress, Outcome& outcome);
  bool is_at_chosen_rank() const {
    return settings_.rank_is_chosen && solution_.rank() == settings_.max_rank;
  }
  double evaluate(const Penalties& penalties);
  double relative_gap(const Penalties& penalties, double objective, double tolerance, bool in_full);

  LowRankProblem<Real> problem_;
  SolverSettings settings_;
  Solution<Real> solution_;
  Splitter<Real> splitter_;
  Gradient<Real> gradient_;
  double gradient_norm_ = 0;  ///< The latest estimate.
  std::optional<BoundsScanner> scanner_;
  bool resumed_ = false;
};

}  // namespace foursplit::detail::completion
