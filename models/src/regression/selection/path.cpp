#include "regression/selection/path.hpp"

#include <algorithm>
#include <optional>

#include "regression/search/budget.hpp"
#include "regression/search/coordinate_descent.hpp"
#include "regression/search/refit.hpp"
#include "regression/search/search.hpp"
#include "regression/search/subset.hpp"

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
  if (!is_wide || from == 0 || budget_for(problem, to).thorough) return problem.screen(probes);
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

std::vector<Groups> working_sets(Problem& problem, std::span<const PathState> states, std::size_t from,
                                 std::size_t to) {
  const Groups& usable = problem.design().usable_groups();
  const bool is_quadratic = problem.is_quadratic();
  if (is_quadratic ? budget_for(problem, to).sees_all : usable.size() <= to + 8)
    return {states.size(), usable};
  const std::size_t count = is_quadratic
                                ? (to - from) + std::min<std::size_t>(2 * (to - from), 40 + from / 8) + 24
                                : 2 * (to - from) + 6;
  // A path state with nearly the groups of the one before it follows that one's probe.
  std::vector<Problem::Probe> probes;
  std::vector<std::size_t> probe_of;
  for (const PathState& state : states) {
    const Groups& groups = state.solution.groups;
    const bool follows = is_large(problem) && !probes.empty() &&
                         probes.back().solution->groups.size() == groups.size() &&
                         state.penalty.ridge == probes.back().penalty.ridge &&
                         state.solution.loss < 1.1 * probes.back().solution->loss &&
                         8 * united(probes.back().solution->groups, groups).size() <= 9 * groups.size();
    if (!follows) probes.push_back({&state.solution, count, state.penalty});
    probe_of.push_back(probes.size() - 1);
  }
  const std::vector<Groups> steepest = screen(problem, probes, from, to);
  std::vector<Groups> sets;
  Groups all;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Groups offered = united(steepest[probe_of[i]], probes[probe_of[i]].solution->groups);
    sets.push_back(united(offered, states[i].solution.groups));
    all = united(all, sets.back());
  }
  problem.expect(all);
  return sets;
}

/// About what one more group would gain from noise alone, as a share of the objective.
double noise_share(const Problem& problem) { return std::min(1.5e-4, 1 / problem.design().samples()); }

double sweep_tolerance(const Problem& problem, const PathState& state) {
  return noise_share(problem) / 50 * problem.size_of(state.solution.objective);
}

/// Such as a column of postal codes. Its indicators never overlap, so sweeps settle it quickly.
bool has_huge_block(const Quadratic& model) {
  for (std::size_t block = 0; block < model.blocks(); ++block) {
    if (model.width(block) > 200 * model.intercepts) return true;
  }
  return false;
}

/// Nothing if the model is too small to gain by it, or too ill-conditioned.
std::optional<Solution> grow_roughly(const Problem& problem, const PathState& state, const Quadratic& model,
                                     std::size_t from, std::size_t to) {
  const double tolerance = sweep_tolerance(problem, state);
  const bool gains = has_huge_block(model) || (state.may_be_rough && from >= least_rough_size);
  if (!gains || !(tolerance > model.noise)) return std::nullopt;
  CoordinateDescent descent(model, state.penalty, model.expand(state.solution), false, tolerance);
  if (descent.has_converged()) descent.grow(to);
  return descent.has_converged() ? std::optional(descent.solution()) : std::nullopt;
}

std::vector<Solution> grow_quadratic(Problem& problem, const PathState& state, const Groups& set,
                                     std::size_t from, std::size_t to, AgreedStop& stop) {
  const Quadratic model = problem.quadratic(state.solution, set);
  if (const auto rough = grow_roughly(problem, state, model, from, to)) return {*rough};
  SweptHessian swept(model, state.penalty, model.expand(state.solution));
  std::vector<Solution> solutions;
  for (std::size_t k = from + 1; k <= to; ++k) {
    // Among many groups, one more changes little for the others.
    const bool swaps = k == to || k % (k < 100 ? k / 24 + 1 : k / 8) == 0;
    descend(swept, k, swaps ? 4 : 0, stop);
    solutions.push_back(swept.solution());
  }
  return solutions;
}

Solution grow_newton(Problem& problem, const PathState& state, const Groups& set, std::size_t from,
                     std::size_t to, AgreedStop& stop) {
  const Quadratic model = problem.quadratic(state.solution, set, search_damping);
  RefitSettings settings{.tolerance = 2 * noise_share(problem), .model = &model};
  std::optional<Solution> proposal = grow_roughly(problem, state, model, from, to);
  if (proposal) {
    settings.sweep_tolerance = sweep_tolerance(problem, state);
  } else {
    SweptHessian swept(model, state.penalty, model.expand(state.solution));
    descend(swept, to, std::min<std::size_t>(1 + (to - from) / 2, 6), stop);
    proposal = swept.solution();
  }
  if (from > 0 && proposal->groups == state.solution.groups) return state.solution;
  Solution next = refit(problem, *proposal, state.penalty, settings, stop).solution;
  return next.objective < state.solution.objective ? next : state.solution;
}

}  // namespace

std::size_t next_path_size(const Problem& problem, std::size_t from, std::size_t limit) {
  std::size_t length = is_large(problem) ? 1 + from / 3 : 1 + from / 4;
  if (problem.is_quadratic()) length = is_large(problem) && from < 100 ? 4 + from / 2 : 2 + from / 3;
  // A short last leg would cost as much as a whole one.
  return from + length + length / 3 >= limit ? limit : from + length;
}

void adopt(Problem& problem, PathState& state, AgreedStop& stop) {
  Solution& solution = state.solution;
  solution.objective = solution.loss + state.penalty.of(solution.values, problem.layout().outputs());
  // A quadratic model around the old values would misjudge which groups the new penalty can afford.
  if (problem.is_quadratic()) return;
  RefitSettings settings{.tolerance = 20 * noise_share(problem)};
  if (state.may_be_rough && solution.groups.size() >= least_rough_size)
    settings.sweep_tolerance = sweep_tolerance(problem, state);
  solution = refit(problem, solution, state.penalty, settings, stop).solution;
}

std::vector<std::vector<Solution>> grow_path(Problem& problem, std::span<const PathState> states,
                                             std::size_t from, std::size_t to, AgreedStop& stop) {
  const std::vector<Groups> sets = working_sets(problem, states, from, to);
  std::vector<std::vector<Solution>> solutions;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (problem.is_quadratic()) {
      solutions.push_back(grow_quadratic(problem, states[i], sets[i], from, to, stop));
    } else {
      solutions.push_back({grow_newton(problem, states[i], sets[i], from, to, stop)});
    }
  }
  return solutions;
}

}  // namespace foursplit::detail::regression
