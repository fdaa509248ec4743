#include "completion/fit/factored_solver.hpp"

#include <cmath>
#include <limits>

#include "completion/algebra/spectrum.hpp"
#include "completion/fit/als_sweep.hpp"
#include "completion/fit/offsets.hpp"
#include "completion/fit/policy.hpp"
#include "core/infinity.hpp"

namespace foursplit::detail::completion {

template <class Real>
struct FactoredSolver<Real>::Progress {
  static constexpr double noise = 8 * std::numeric_limits<Real>::epsilon();

  /// Whether rounding errors have kept both the objective and the gap from falling for some rounds.
  bool stalled(const Outcome& outcome) {
    if (outcome.gap < policy::solve::gap_progress * least_gap ||
        outcome.objective < (1 - noise) * least_objective) {
      least_gap = std::min(least_gap, outcome.gap);
      least_objective = std::min(least_objective, outcome.objective);
      idle_rounds = 0;
    }
    return ++idle_rounds > policy::solve::most_idle_rounds;
  }

  double least_gap = infinity;
  double least_objective = infinity;
  int idle_rounds = 0;
  double scan_gap =
      policy::solve::first_scan_gap;  ///< The bounds are next looked at once the gap is below this.
};

template <class Real>
FactoredSolver<Real>::FactoredSolver(LowRankProblem<Real> problem, const SolverSettings& settings)
    : problem_(std::move(problem)),
      settings_(settings),
      solution_(problem_.shape()),
      splitter_(settings.max_rank, settings.seed) {}

template <class Real>
void FactoredSolver<Real>::resume(Solution<Real> solution) {
  solution_ = std::move(solution);
  resumed_ = solution_.rank() > 0;
}

template <class Real>
void FactoredSolver<Real>::penalize_bounds(std::span<const Bounds> bounds, const Units& units) {
  const auto convert = [&](double bound, std::size_t j) {
    constexpr double largest = std::numeric_limits<Real>::max();
    return static_cast<Real>(std::clamp(units.to_fit(bound, j), -largest, largest));
  };
  for (std::size_t j = 0; j < units.centers.size(); ++j) {
    problem_.lower.push_back(convert(bounds[j].lower, j));
    problem_.upper.push_back(convert(bounds[j].upper, j));
  }
  scanner_.emplace(problem_.shape(), settings_.seed);
}

template <class Real>
double FactoredSolver<Real>::gradient_norm(const Penalties& penalties, double enough) {
  gradient_.evaluate(problem_, penalties, solution_);
  return spectral_norm(gradient_.point(), problem_.shape(),
                       {.accuracy = 1e-2, .enough = enough, .seed = settings_.seed});
}

template <class Real>
Outcome FactoredSolver<Real>::solve(const Penalties& penalties, const Goal& goal, Monitor& monitor) {
  if (!settings_.splitting && solution_.rank() == 0) start_at_random();
  Outcome outcome{.status = Status::max_iterations, .objective = infinity};
  // Factors from other data need sweeps before a step, and may need nothing else.
  bool skips_step = std::exchange(resumed_, false);
  if (!skips_step) outcome.objective = evaluate(penalties);
  if (solution_.rank() == 0) relative_gap(penalties, outcome.objective, goal.tolerance, false);
  Progress progress;
  while (outcome.status == Status::max_iterations && outcome.steps < goal.max_steps) {
    std::optional<typename Splitter<Real>::Result> step;
    if (!std::exchange(skips_step, false)) {
      ++outcome.steps;
      if (settings_.splitting) {
        step = splitter_.advance({problem_, penalties, gradient_, gradient_norm_, monitor.tracing()},
                                 solution_.factors);
      }
    }
    const std::int64_t inner_steps =
        policy::solve::least_inner_steps + outcome.steps / policy::solve::rounds_per_inner_step;
    run_sweeps(penalties, static_cast<int>(std::min(inner_steps, policy::solve::most_inner_steps)), monitor);
    assess(penalties, goal.tolerance, progress, outcome);
    if (step) {
      monitor.record({.objective = outcome.objective * settings_.objective_unit,
                      .merit = step->merit * settings_.objective_unit,
                      .residual = outcome.gap,
                      .step = step->alpha});
    }
    if (const auto reason = monitor.stop_reason()) outcome.status = *reason;
  }
  return outcome;
}

template <class Real>
void FactoredSolver<Real>::start_at_random() {
  const auto [rows, columns] = problem_.shape();
  const std::size_t rank = std::min({settings_.max_rank, rows, columns});
  solution_.factors = {Block<Real>(rows, rank), Block<Real>(columns, rank)};
  randomize(solution_.factors[by_column], 0, 0.1, settings_.seed);
}

template <class Real>
void FactoredSolver<Real>::run_sweeps(const Penalties& penalties, int inner_steps, const Monitor& monitor) {
  for (const double relaxation : policy::solve::relaxations) {
    for (const std::size_t side : {by_row, by_column}) {
      if (relaxation == 1 && side == by_row && problem_.form.offsets)
        recenter(problem_, penalties, solution_);
      als_sweep(problem_, penalties, side, {inner_steps, relaxation}, solution_);
    }
    if (monitor.stop_reason()) return;
  }
}

/// Updates the objective and the gap after a round, and says whether the solve is over.
template <class Real>
void FactoredSolver<Real>::assess(const Penalties& penalties, double tolerance, Progress& progress,
                                  Outcome& outcome) {
  const auto settles = [&] {
    const double before = std::exchange(outcome.objective, evaluate(penalties));
    outcome.gap = relative_gap(penalties, outcome.objective, tolerance, false);
    return std::abs(before - outcome.objective) <= tolerance / 10 * outcome.objective;
  };
  const double before = outcome.objective;
  outcome.capped = settles() && (splitter_.capped() || !settings_.splitting) && !is_at_chosen_rank();
  if (outcome.objective > (1 + Progress::noise) * before) splitter_.shorten();
  outcome.stalled = progress.stalled(outcome);

  if (scanner_ &&
      (outcome.capped || outcome.stalled || outcome.gap <= std::max(progress.scan_gap, tolerance))) {
    if (scanner_->update(problem_, solution_)) {
      outcome.capped = settles() && outcome.capped;
      outcome.stalled = false;
      progress = {};
    }
    progress.scan_gap = outcome.gap / 10;
  }
  if (outcome.gap <= tolerance) outcome.capped = outcome.stalled = false;
  if (outcome.gap <= tolerance || outcome.capped || outcome.stalled) outcome.status = Status::converged;
}

template <class Real>
double FactoredSolver<Real>::evaluate(const Penalties& penalties) {
  gradient_.evaluate(problem_, penalties, solution_);
  double objective = gradient_.smooth_value();
  for (const std::size_t side : {by_row, by_column}) {
    objective +=
        penalties.lambda / 2 * weighted_squares<Real>(solution_.factors[side], problem_.weights[side]);
  }
  return objective;
}

/// Unless asked for in full, a gap above the tolerance may come out too low.
template <class Real>
double FactoredSolver<Real>::relative_gap(const Penalties& penalties, double objective, double tolerance,
                                          bool in_full) {
  if (!(objective > 0)) return 0;
  const double needed = gradient_.multiple_for((1 - tolerance) * objective);
  const double enough = needed > 0 ? penalties.lambda / needed : std::numeric_limits<double>::min();
  gradient_norm_ = spectral_norm(
      gradient_.point(), problem_.shape(),
      {.accuracy = std::min(tolerance, 0.1) / 5, .enough = in_full ? 0 : enough, .seed = settings_.seed});
  double norm = gradient_norm_;
  if (is_at_chosen_rank()) {
    LowRank<Real> factors = solution_.factors;
    scale_lines(factors, problem_.roots);
    norm = spectral_norm_along(gradient_.point(), std::move(factors));
  }
  return std::max(0.0, 1 - gradient_.dual_value(penalties.lambda / norm) / objective);
}

template <class Real>
void FactoredSolver<Real>::measure(const Penalties& penalties, double accuracy, Outcome& outcome) {
  const bool changed = scanner_ && scanner_->update(problem_, solution_);
  if (changed || resumed_ || solution_.rank() == 0) outcome.objective = evaluate(penalties);
  outcome.gap = relative_gap(penalties, outcome.objective, std::max(accuracy, outcome.gap / 4), true);
}

template <class Real>
std::vector<double> FactoredSolver<Real>::decompose(const Penalties& penalties, Outcome& outcome) {
  std::vector<double> values = truncate(solution_.rank());
  outcome.objective = gradient_.smooth_value();
  for (const double value : values) outcome.objective += penalties.lambda * value;
  return values;
}

template <class Real>
std::vector<double> FactoredSolver<Real>::truncate(std::size_t rank) {
  LowRank<Real>& factors = solution_.factors;
  scale_lines(factors, problem_.roots);
  Shrunk<Real> shrunk =
      shrink_singular_values<Real>({{{1, &factors}}}, factors[by_row], factors[by_column], 0, rank);
  factors = std::move(shrunk.factors);
  scale_lines(factors, problem_.inverse_roots);
  return shrunk.values;
}

template <class Real>
void FactoredSolver<Real>::limit_rank(std::size_t rank) {
  truncate(rank);
  settings_.max_rank = rank;
  splitter_ = Splitter<Real>(rank, settings_.seed);
  resumed_ = true;
}

template class FactoredSolver<float>;
template class FactoredSolver<double>;

}  // namespace foursplit::detail::completion
