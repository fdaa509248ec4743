#include "completion/selection/tuned_fit.hpp"

#include <fmt/format.h>

#include <cmath>

#include "completion/fit/dense.hpp"
#include "completion/fit/offsets.hpp"
#include "completion/fit/policy.hpp"
#include "completion/selection/held_out.hpp"
#include "completion/selection/penalty_search.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::solve;

template <class Real>
FactoredSolver<Real> make_solver(const Setup& setup, const Penalties& penalties) {
  FactoredSolver<Real> solver(
      LowRankProblem<Real>(setup.data, setup.units, setup.form, [](Index, Index) { return true; }),
      setup.settings);
  if (penalties.bounds_weight > 0) solver.penalize_bounds(setup.bounds, setup.units);
  return solver;
}

template <class Real>
void take_result(FactoredSolver<Real>& solver, const Setup& setup, double tolerance, Fit& result) {
  Outcome& outcome = result.outcome;
  if (outcome.gap > tolerance) solver.measure(result.penalties, tolerance, outcome);
  result.singular_values = solver.decompose(result.penalties, outcome);
  result.solution = Solution<float>(solver.solution());
  if (solver.bounds_sampled()) {
    result.warnings.emplace_back(
        "the bounds are penalised on a sample of the rows, and the gap is that of the sampled problem; "
        "predictions keep within the bounds");
  }
  if (outcome.capped && setup.settings.splitting) {
    result.warnings.push_back(
        fmt::format("the rank is at its limit of {}, which keeps the gap open; `max_rank` raises it",
                    *setup.options.max_rank));
  } else if (outcome.stalled) {
    result.warnings.push_back(fmt::format("rounding errors keep the gap at {:.1e}", outcome.gap));
  }
}

/// Far below the λ that gives rank 0, a start from nothing interpolates the data at a high rank, and takes
/// thousands of steps to shed it. This comes down by stages instead, and returns the steps that it took.
std::int64_t approach(FactoredSolver<float>& solver, const Penalties& target, std::int64_t max_steps,
                      Monitor& monitor) {
  if (max_steps < least_staged_steps) return 0;
  const double largest = solver.gradient_norm(target, target.lambda);
  if (target.lambda > staged_share * largest) return 0;
  std::int64_t steps = 0;
  Penalties stage = target;
  for (stage.lambda = stage_factor * largest;
       stage.lambda > std::max(1.5 * target.lambda, 1e-7 * largest) && !monitor.stop_reason();
       stage.lambda *= stage_factor) {
    steps += solver.solve(stage, {rough_tolerance, rough_steps}, monitor).steps;
  }
  return steps;
}

/// Solves in single precision, and goes on in double where that cannot close the gap.
void solve_factored(const Setup& setup, Goal goal, std::optional<Solution<float>> start, Monitor& monitor,
                    Fit& result) {
  {
    FactoredSolver<float> solver = make_solver<float>(setup, result.penalties);
    if (!start) {
      start.emplace(solver.problem().shape());
      if (setup.form.offsets) fit_offsets(solver.problem(), result.penalties.offset_ridge, 1e-2, *start);
    }
    const bool is_cold = start->rank() == 0 && setup.settings.splitting;
    solver.resume(std::move(*start));
    if (is_cold) goal.max_steps -= approach(solver, result.penalties, goal.max_steps, monitor);
    const Outcome& outcome = result.outcome =
        solver.solve(result.penalties, {std::max(goal.tolerance, single_tolerance), goal.max_steps}, monitor);
    goal.max_steps -= outcome.steps;
    const bool precise = outcome.capped || (!outcome.stalled && goal.tolerance >= single_tolerance);
    if (outcome.status == Status::converged && !precise && goal.max_steps == 0) {
      result.outcome.status = Status::max_iterations;
    }
    if (outcome.status != Status::converged || precise)
      return take_result(solver, setup, goal.tolerance, result);
    start = solver.solution();
  }
  FactoredSolver<double> solver = make_solver<double>(setup, result.penalties);
  solver.resume(Solution<double>(*start));
  result.outcome = solver.solve(result.penalties, goal, monitor);
  take_result(solver, setup, goal.tolerance, result);
}

/// The reference: the settings and the offsets come from the factored fit, and the matrix from dense steps.
void solve_reference(const Setup& setup, std::optional<Solution<float>> start, Monitor& quiet,
                     Monitor& monitor, Fit& result) {
  FactoredSolver<double> solver = make_solver<double>(setup, result.penalties);
  if (setup.form.offsets) {
    if (start) solver.resume(Solution<double>(*start));
    solver.solve(result.penalties, {1e-7, default_max_steps}, quiet);
  }
  Solution<double> solution = solver.solution();
  const SolveOutcome dense = solve_dense(solver.problem(), result.penalties, setup.unit, solution, monitor);
  solver.resume(std::move(solution));
  result.outcome = {.status = dense.status};
  solver.measure(result.penalties, 1e-7, result.outcome);
  take_result(solver, setup, result.outcome.gap, result);
  result.residual = dense.residual;
  if (result.solution.rank() > setup.settings.max_rank) {
    result.warnings.emplace_back("dense steps know no `max_rank`, and the rank is above it");
  }
}

}  // namespace

Solution<float> fit_without_first_part(const Setup& setup, const Fit& fit, Monitor& monitor) {
  FactoredSolver<float> solver(problem_without(setup, 0), setup.settings);
  Penalties penalties = fit.penalties;
  penalties.bounds_weight = 0;
  // From nothing, since the fit itself has seen that part.
  Solution<float> start(solver.problem().shape());
  if (setup.form.offsets) fit_offsets(solver.problem(), penalties.offset_ridge, 1e-2, start);
  solver.resume(std::move(start));
  approach(solver, penalties, default_max_steps, monitor);
  solver.solve(penalties, {rough_tolerance, least_staged_steps}, monitor);
  return solver.solution();
}

Fit tune_and_fit(Setup& setup, std::optional<Solution<float>> start, Monitor& monitor) {
  const RunOptions& run = setup.options.run;
  const bool dense = needs_dense(run);
  if (dense) check_dense_size(setup.data);
  if (dense || !setup.settings.splitting) setup.may_lower_rank = false;
  Monitor quiet = monitor.branch();  // The trace of a reference run holds its own steps alone.
  Selection selection = select_penalties(setup, dense ? quiet : monitor);
  if (selection.solution) start = selection.solution;
  if (selection.max_rank) {
    setup.settings.rank_is_chosen = true;
    setup.settings.max_rank = *selection.max_rank;
    setup.options.max_rank = static_cast<std::int64_t>(*selection.max_rank);
  }

  Fit result{.penalties = selection.penalties,
             .curve = std::move(selection.curve),
             .searched = std::move(selection.solution)};
  const auto is_bounded = [](const Bounds& bounds) {
    return std::isfinite(bounds.lower) || std::isfinite(bounds.upper);
  };
  if (!setup.form.implicit && std::ranges::any_of(setup.bounds, is_bounded)) {
    result.penalties.bounds_weight = setup.options.bounds_weight;
  }
  monitor.progress("fitting", std::nan(""));
  if (dense) {
    solve_reference(setup, std::move(start), quiet, monitor, result);
  } else {
    const Goal goal{std::min(run.tolerance.value_or(default_tolerance), 0.99),
                    run.max_iterations.value_or(default_max_steps)};
    solve_factored(setup, goal, std::move(start), monitor, result);
    result.residual = result.outcome.gap;
  }
  return result;
}

}  // namespace foursplit::detail::completion
