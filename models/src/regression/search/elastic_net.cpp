#include "regression/search/elastic_net.hpp"

#include <algorithm>
#include <array>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/prospects.hpp"
#include "regression/search/swept_hessian.hpp"
#include "regression/search/trim.hpp"
#include "regression/splitting/splitting.hpp"

namespace foursplit::detail::regression {
namespace {

/// The solution's groups, and some of those that would lower its objective.
struct WorkingSet {
  Groups groups;
  bool has_all = true;  ///< Whether none of those was left out.
};

WorkingSet working_set(Problem& problem, const Solution& at, const Penalty& penalty,
                       const Groups* among = nullptr) {
  if (penalty.l1 == 0 || budget_for(problem, 1).sees_all) return {problem.design().usable_groups()};
  const std::size_t room = policy::net_newcomers + at.groups.size();
  const std::array probes = {Problem::Probe{&at, room, penalty, true}};
  const Groups newcomers = problem.screen(probes, among).front();
  return {united(at.groups, newcomers), newcomers.size() < room};
}

}  // namespace

std::optional<Answer> elastic_net(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop) {
  // It would fit the rounding of a constant target.
  if (!(problem.steepest_slope() > 1e-9 * problem.slope_noise())) return std::nullopt;
  Solution current = problem.base();
  WorkingSet set = working_set(problem, current, penalty);
  if (!wants_matrix(problem, set.groups)) {
    current = problem.layout().widened(current, first_groups(problem, k, penalty, stop));
    current = minimise(problem, std::move(current), penalty, fold_accuracy(problem), stop).solution;
    set = working_set(problem, current, penalty);
  } else if (problem.data().input.splitting) {
    current = solve_net(problem, set.groups, penalty, stop);
  }
  // Digits are worth their time only once the set has stopped growing.
  double tolerance = fold_accuracy(problem);
  for (int round = 0;; ++round) {
    Refit fit = minimise(problem, problem.layout().widened(current, set.groups), penalty, tolerance, stop);
    // Copies of a column in use look as steep as l1 but for rounding, and would take turns for ever.
    const bool has_stalled = round > 0 && !(fit.solution.objective < current.objective * (1 - 1e-13));
    current = std::move(fit.solution);
    if (current.groups.size() > policy::most_trimming * k + policy::net_newcomers) return std::nullopt;
    WorkingSet next = working_set(problem, current, penalty);
    const bool is_complete = has_stalled || std::ranges::includes(set.groups, next.groups);
    const bool is_last = stop.stopped() || round == policy::net_rounds;
    // One that is to be trimmed needs no more digits.
    if (is_last ||
        (is_complete && (tolerance < fold_accuracy(problem) || current.groups.size() > k + k / 16))) {
      if (!stop.stopped() && !(is_complete && fit.converged)) stop.note(Status::max_iterations);
      return Answer{std::move(current), fit.residual};
    }
    if (is_complete) tolerance = 1e-16;
    set = std::move(next);
  }
}

Solution follow_net(Problem& problem, const Solution& start, const Penalty& penalty, AgreedStop& stop) {
  Solution current = start;
  Groups prospects;
  // A group that only the step itself makes attractive matters little, and the next penalty finds it.
  for (int round = 0; round < policy::net_rounds; ++round) {
    const std::size_t size = current.groups.size();
    // The first round's pass is still at hand.
    if (round == 1 && uses_prospects(problem, size, start.groups.size()))
      prospects = united(start.groups, pick_prospects(problem, {&start, 4 * size, penalty}, size));
    const WorkingSet set = working_set(problem, current, penalty, prospects.empty() ? nullptr : &prospects);
    if (problem.is_quadratic() && wants_matrix(problem, set.groups)) {
      const Quadratic model = problem.quadratic(current, set.groups);
      current = SweptHessian(model, penalty, model.expand(current), true).solution();
    } else {
      current = minimise(problem, problem.layout().widened(current, set.groups), penalty,
                         2 * fold_accuracy(problem), stop)
                    .solution;
    }
    // If many of those offered stayed out, so would the next.
    if (set.has_all || 4 * current.groups.size() < 3 * set.groups.size() || stop.stopped()) break;
  }
  return current;
}

}  // namespace foursplit::detail::regression
