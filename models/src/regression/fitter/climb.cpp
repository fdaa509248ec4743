#include "regression/fitter/climb.hpp"

#include <algorithm>

#include "regression/fitter/effort.hpp"
#include "regression/fitter/refit.hpp"
#include "regression/fitter/search.hpp"
#include "regression/fitter/subset.hpp"

namespace foursplit::detail::regression {
namespace {

std::vector<Groups> working_sets(Problem& problem, std::span<const Climber> climbers, std::size_t from,
                                 std::size_t to) {
  std::vector<Groups> sets(climbers.size(), problem.design().usable_groups());
  const bool is_quadratic = problem.is_quadratic();
  if (is_quadratic ? effort_for(problem, to).sees_all : sets.front().size() <= to + 8) return sets;
  const std::size_t count = is_quadratic ? 4 * (to - from) + 24 : 2 * (to - from) + 6;
  std::vector<Problem::Probe> probes;
  for (const Climber& climber : climbers) probes.push_back({&climber.solution, count, climber.penalty});
  sets = problem.screen(probes);
  Groups all;
  for (std::size_t i = 0; i < sets.size(); ++i) {
    sets[i] = united(sets[i], climbers[i].solution.groups);
    all = united(all, sets[i]);
  }
  problem.expect(all);
  return sets;
}

std::vector<Solution> climb_quadratic(Problem& problem, const Climber& climber, const Groups& set,
                                      std::size_t from, std::size_t to, Control& control) {
  const Quadratic model = problem.quadratic(climber.solution, set);
  Tableau tableau(model, climber.penalty, model.expand(climber.solution));
  std::vector<Solution> solutions;
  for (std::size_t k = from + 1; k <= to; ++k) {
    // Among many groups, one more changes little for the others.
    const bool swaps = k == to || k % (k / 24 + 1) == 0;
    descend(tableau, k, swaps ? 4 : 0, control);
    solutions.push_back(tableau.solution());
  }
  return solutions;
}

Solution climb_newton(Problem& problem, const Climber& climber, const Groups& set, std::size_t from,
                      std::size_t to, Control& control) {
  const Quadratic model = problem.quadratic(climber.solution, set, search_damping);
  Tableau tableau(model, climber.penalty, model.expand(climber.solution));
  descend(tableau, to, 1 + (to - from) / 2, control);
  const Solution proposal = tableau.solution();
  if (from > 0 && proposal.groups == climber.solution.groups) return climber.solution;
  Solution next =
      refit(problem, proposal, climber.penalty, {.tolerance = 3e-4, .model = &model}, control).solution;
  return next.objective < climber.solution.objective ? next : climber.solution;
}

}  // namespace

std::size_t leg_end(const Problem& problem, std::size_t from) {
  return from + (problem.is_quadratic() ? 2 + from / 3 : 1 + from / 4);
}

std::vector<std::vector<Solution>> climb(Problem& problem, std::span<const Climber> climbers,
                                         std::size_t from, std::size_t to, Control& control) {
  const std::vector<Groups> sets = working_sets(problem, climbers, from, to);
  std::vector<std::vector<Solution>> solutions;
  for (std::size_t i = 0; i < climbers.size(); ++i) {
    if (problem.is_quadratic()) {
      solutions.push_back(climb_quadratic(problem, climbers[i], sets[i], from, to, control));
    } else {
      solutions.push_back({climb_newton(problem, climbers[i], sets[i], from, to, control)});
    }
  }
  return solutions;
}

}  // namespace foursplit::detail::regression
