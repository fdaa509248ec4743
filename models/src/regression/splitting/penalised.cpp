#include "regression/splitting/penalised.hpp"

#include <algorithm>
#include <array>

#include "regression/policy.hpp"
#include "regression/splitting/ky_fan.hpp"

namespace foursplit::detail::regression {
namespace {

/// The processes may have stopped at different steps; all take the first one's point.
void agree_on(Vector& x, const Reducer& reducer) {
  if (reducer.rank() != 0) std::ranges::fill(x, 0.0);
  reducer.sum(x);
}

Groups working_set(Problem& problem, const Solution& current, std::size_t k, const Penalty& penalty) {
  const std::size_t count = std::max({2 * k, current.groups.size() / 2, std::size_t{50}});
  const std::array probes = {Problem::Probe{&current, count, penalty}};
  return united(current.groups, problem.screen(probes).front());
}

}  // namespace

Answer penalised_fit(Problem& problem, std::size_t k, double lambda, const Penalty& penalty,
                     AgreedStop& stop) {
  const Groups& usable = problem.design().usable_groups();
  k = std::min(k, usable.size());
  const bool sees_all =
      problem.layout().columns(usable).size() * problem.layout().outputs() <= policy::whole_penalised;
  const SolveSettings settings = settings_from(stop.options());
  const KyFanProblem::Form form{.hold_intercepts = problem.is_quadratic(), .exact_constants = true};

  Answer best{problem.base(), 0};
  // Where a step on the quadratic model raises the true objective, the model is made stiffer.
  double stiffness = 1;
  for (int round = 0; round < policy::newton_steps; ++round) {
    const Groups set =
        sees_all ? usable : working_set(problem, best.solution, k, {penalty.ridge, penalty.l1 + lambda});
    Quadratic model = problem.quadratic(best.solution, set);
    if (stiffness > 1) combine(model.hessian, stiffness, model.hessian, 0, model.hessian);
    KyFanProblem terms(model, penalty, form);
    Vector x = model.expand(best.solution);
    SolveOutcome outcome = terms.solve(x, k, lambda, settings, stop);
    const bool stopped = stop.stopped();
    if (stopped) agree_on(x, problem.data().reducer);

    Solution next = model.collect(x);
    problem.evaluate(next, {});
    next.objective = next.loss + terms.penalty_at(x);
    const double gain = best.solution.objective - next.objective;
    const double negligible = 1e-11 * best.solution.objective + model.noise;
    const bool is_exact = sees_all && problem.is_quadratic();
    if (gain >= 0 || is_exact) best = {std::move(next), outcome.residual};
    if (stopped) return best;
    stop.note(outcome.status);
    if (is_exact || outcome.status != Status::converged) return best;
    if (gain < -negligible && !problem.is_quadratic() && stiffness < 1e4) {
      stiffness *= 4;
    } else if (gain <= negligible || best.solution.objective <= 1e-10 * problem.base().loss) {
      return best;
    } else {
      stiffness = std::max(stiffness / 2, 1.0);
    }
  }
  stop.note(Status::max_iterations);
  return best;
}

}  // namespace foursplit::detail::regression
