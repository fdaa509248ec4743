#include "regression/fitter/climb.hpp"

#include <algorithm>
#include <optional>

#include "regression/fitter/effort.hpp"
#include "regression/fitter/refit.hpp"
#include "regression/fitter/search.hpp"
#include "regression/fitter/subset.hpp"
#include "regression/fitter/sweeper.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::size_t least_rough_size = 60;

/// Whether passes over the data cost more than the searches between them.
bool is_large(const Problem& problem) { return problem.design().nonzeros() > 1e6; }

/// Among very many groups, one pass picks a shortlist that serves until the models have doubled.
std::vector<Groups> screen(Problem& problem, std::span<const Problem::Probe> probes, std::size_t from,
                           std::size_t to) {
  const std::size_t length = 400 + 3 * from;
  const bool is_wide = problem.design().usable_groups().size() > 10 * length;
  if (!is_wide || from == 0 || effort_for(problem, to).thorough) return problem.screen(probes);
  Problem::Prospects& prospects = problem.prospects;
  if (prospects.groups.empty() || 2 * from < prospects.size || from >= 2 * prospects.size + 8) {
    std::vector<Problem::Probe> wide(probes.begin(), probes.end());
    for (Problem::Probe& probe : wide) probe.count += length;
    prospects = {.size = from};
    for (const Groups& steepest : problem.screen(wide)) prospects.groups = united(prospects.groups, steepest);
  }
  // A group may leave a model, and be wanted again.
  for (const Problem::Probe& probe : probes)
    prospects.groups = united(prospects.groups, probe.solution->groups);
  return problem.screen(probes, &prospects.groups);
}

std::vector<Groups> working_sets(Problem& problem, std::span<const Climber> climbers, std::size_t from,
                                 std::size_t to) {
  const Groups& usable = problem.design().usable_groups();
  const bool is_quadratic = problem.is_quadratic();
  if (is_quadratic ? effort_for(problem, to).sees_all : usable.size() <= to + 8)
    return {climbers.size(), usable};
  const std::size_t count = is_quadratic
                                ? (to - from) + std::min<std::size_t>(2 * (to - from), 40 + from / 8) + 24
                                : 2 * (to - from) + 6;
  // A climber with nearly the groups of the one before it follows that one's probe.
  std::vector<Problem::Probe> probes;
  std::vector<std::size_t> probe_of;
  for (const Climber& climber : climbers) {
    const Groups& groups = climber.solution.groups;
    const bool follows = is_large(problem) && !probes.empty() &&
                         probes.back().solution->groups.size() == groups.size() &&
                         climber.penalty.ridge == probes.back().penalty.ridge &&
                         climber.solution.loss < 1.1 * probes.back().solution->loss &&
                         8 * united(probes.back().solution->groups, groups).size() <= 9 * groups.size();
    if (!follows) probes.push_back({&climber.solution, count, climber.penalty});
    probe_of.push_back(probes.size() - 1);
  }
  const std::vector<Groups> steepest = screen(problem, probes, from, to);
  std::vector<Groups> sets;
  Groups all;
  for (std::size_t i = 0; i < climbers.size(); ++i) {
    const Groups offered = united(steepest[probe_of[i]], probes[probe_of[i]].solution->groups);
    sets.push_back(united(offered, climbers[i].solution.groups));
    all = united(all, sets.back());
  }
  problem.expect(all);
  return sets;
}

/// About what one more group would gain from noise alone, as a share of the objective.
double noise_share(const Problem& problem) { return std::min(1.5e-4, 1 / problem.design().samples()); }

double sweep_tolerance(const Problem& problem, const Climber& climber) {
  return noise_share(problem) / 50 * problem.size_of(climber.solution.objective);
}

/// Such as a column of postal codes. Its indicators never overlap, so sweeps settle it quickly.
bool has_huge_block(const Quadratic& model) {
  for (std::size_t block = 0; block < model.blocks(); ++block) {
    if (model.width(block) > 200 * model.intercepts) return true;
  }
  return false;
}

/// Nothing if the model is too small to gain by it, or too ill-conditioned.
std::optional<Solution> grow_roughly(const Problem& problem, const Climber& climber, const Quadratic& model,
                                     std::size_t from, std::size_t to) {
  const double tolerance = sweep_tolerance(problem, climber);
  const bool gains = has_huge_block(model) || (climber.may_be_rough && from >= least_rough_size);
  if (!gains || !(tolerance > model.noise)) return std::nullopt;
  Sweeper sweeper(model, climber.penalty, model.expand(climber.solution), false, tolerance);
  if (sweeper.has_converged()) sweeper.grow(to);
  return sweeper.has_converged() ? std::optional(sweeper.solution()) : std::nullopt;
}

std::vector<Solution> climb_quadratic(Problem& problem, const Climber& climber, const Groups& set,
                                      std::size_t from, std::size_t to, Control& control) {
  const Quadratic model = problem.quadratic(climber.solution, set);
  if (const auto rough = grow_roughly(problem, climber, model, from, to)) return {*rough};
  Tableau tableau(model, climber.penalty, model.expand(climber.solution));
  std::vector<Solution> solutions;
  for (std::size_t k = from + 1; k <= to; ++k) {
    // Among many groups, one more changes little for the others.
    const bool swaps = k == to || k % (k < 100 ? k / 24 + 1 : k / 8) == 0;
    descend(tableau, k, swaps ? 4 : 0, control);
    solutions.push_back(tableau.solution());
  }
  return solutions;
}

Solution climb_newton(Problem& problem, const Climber& climber, const Groups& set, std::size_t from,
                      std::size_t to, Control& control) {
  const Quadratic model = problem.quadratic(climber.solution, set, search_damping);
  RefitSettings settings{.tolerance = 2 * noise_share(problem), .model = &model};
  std::optional<Solution> proposal = grow_roughly(problem, climber, model, from, to);
  if (proposal) {
    settings.sweep_tolerance = sweep_tolerance(problem, climber);
  } else {
    Tableau tableau(model, climber.penalty, model.expand(climber.solution));
    descend(tableau, to, std::min<std::size_t>(1 + (to - from) / 2, 6), control);
    proposal = tableau.solution();
  }
  if (from > 0 && proposal->groups == climber.solution.groups) return climber.solution;
  Solution next = refit(problem, *proposal, climber.penalty, settings, control).solution;
  return next.objective < climber.solution.objective ? next : climber.solution;
}

}  // namespace

std::size_t leg_end(const Problem& problem, std::size_t from, std::size_t limit) {
  std::size_t length = is_large(problem) ? 1 + from / 3 : 1 + from / 4;
  if (problem.is_quadratic()) length = is_large(problem) && from < 100 ? 4 + from / 2 : 2 + from / 3;
  // A short last leg would cost as much as a whole one.
  return from + length + length / 3 >= limit ? limit : from + length;
}

void adopt(Problem& problem, Climber& climber, Control& control) {
  Solution& solution = climber.solution;
  solution.objective = solution.loss + climber.penalty.of(solution.values, problem.layout().outputs());
  // A quadratic model around the old values would misjudge which groups the new penalty can afford.
  if (problem.is_quadratic()) return;
  RefitSettings settings{.tolerance = 20 * noise_share(problem)};
  if (climber.may_be_rough && solution.groups.size() >= least_rough_size)
    settings.sweep_tolerance = sweep_tolerance(problem, climber);
  solution = refit(problem, solution, climber.penalty, settings, control).solution;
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
