#include "regression/search/refit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "regression/policy.hpp"
#include "regression/search/coordinate_descent.hpp"
#include "regression/search/swept_hessian.hpp"

namespace foursplit::detail::regression {
namespace {

/// A start from a quadratic model may overshoot wildly, and Newton's method would crawl back.
void shrink_start(Problem& problem, Solution& start, const Penalty& penalty) {
  Vector base = problem.base().values;
  base.resize(start.values.size(), 0.0);
  problem.evaluate(start, penalty);
  for (int round = 0; round < 20 && !(start.objective <= problem.base().loss * 1.01); ++round) {
    combine(start.values, 0.5, start.values, 0.5, base);
    problem.evaluate(start, penalty);
  }
}

/// Moves towards `target`, and returns which share of the way it went.
double line_search(Problem& problem, Solution& current, const Vector& target, double promise,
                   const Penalty& penalty) {
  // The objective cannot confirm a gain below its own rounding.
  const double slack =
      1e-12 * current.objective +
      (problem.is_quadratic() ? 0 : 1e-15 * std::min(problem.base_curvature(), 1e3 * problem.base().loss));
  Solution trial{current.groups, target};
  for (int halvings = 0; halvings < 40; ++halvings) {
    const double length = std::ldexp(1.0, -halvings);
    if (halvings > 0) combine(trial.values, 1 - length, current.values, length, target);
    problem.evaluate(trial, penalty);
    if (trial.objective <= current.objective - 1e-3 * length * promise + slack) {
      current = std::move(trial);
      return length;
    }
  }
  return 0;
}

/// A Minimiser of each Quadratic is made with these further arguments.
template <class Minimiser, class... Arguments>
Refit newton(Problem& problem, Solution current, const Penalty& penalty, const RefitSettings& settings,
             AgreedStop& stop, Arguments... arguments) {
  if (!problem.is_quadratic()) shrink_start(problem, current, penalty);
  problem.evaluate(current, penalty);
  Quadratic model;
  std::optional<Minimiser> minimiser;
  bool is_fresh = settings.model == nullptr;
  const auto renew = [&](bool fresh) {
    is_fresh = fresh;
    model = fresh ? problem.quadratic(current, current.groups) : settings.model->restricted(current.groups);
    if (!fresh || problem.is_quadratic()) problem.recentre(model, current);
    minimiser.emplace(model, penalty, current.values, true, arguments...);
  };
  renew(is_fresh);

  Refit result;
  // Separable classes have no best fit: they end where the loss is as good as zero.
  const double negligible = problem.is_quadratic() ? 0 : 1e-10 * problem.base().loss;
  double last_promise = std::numeric_limits<double>::infinity();
  for (int steps = 0; steps < policy::newton_steps; ++steps) {
    const double promise = std::max(-minimiser->change(), 0.0);
    result.residual = promise > 0 ? std::sqrt(promise / (problem.base().loss + model.noise)) : 0;
    result.converged = promise <= settings.tolerance * problem.size_of(current.objective) + model.noise ||
                       current.objective <= negligible;
    if (result.converged && settings.tolerance > 1e-12) {
      // So short a step needs no check.
      current.values = minimiser->x();
      current.objective = std::max(current.objective - promise, 0.0);
      current.loss = std::max(current.objective - model.charge(penalty, current.values), 0.0);
      break;
    }
    if (steps > 0 && current.objective - 4 * promise > settings.rival) break;

    const double length = line_search(problem, current, minimiser->x(), promise, penalty);
    if (length == 0 && is_fresh) result.converged = true;
    if (result.converged || (steps > 1 && stop.stopped())) break;
    // An old Hessian serves for as long as it gains digits quickly; a large one is dearer.
    const bool is_dear = model.intercepts > 2 || model.size() > 60;
    if (length == 1 && promise < (is_dear ? 0.5 : 0.1) * last_promise) {
      problem.recentre(model, current);
      minimiser->refresh();
      is_fresh = problem.is_quadratic();
      last_promise = promise;
    } else {
      renew(true);
      last_promise = std::numeric_limits<double>::infinity();
    }
  }
  result.solution = problem.layout().pruned(current);
  return result;
}

}  // namespace

Refit refit(Problem& problem, Solution start, const Penalty& penalty, const RefitSettings& settings,
            AgreedStop& stop) {
  return settings.sweep_tolerance > 0
             ? newton<CoordinateDescent>(problem, std::move(start), penalty, settings, stop,
                                         settings.sweep_tolerance)
             : newton<SweptHessian>(problem, std::move(start), penalty, settings, stop);
}

}  // namespace foursplit::detail::regression
