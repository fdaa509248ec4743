#include "regression/search/sharpen.hpp"

#include <algorithm>
#include <utility>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/refit.hpp"

namespace foursplit::detail::regression {
namespace {

Solution without(const Layout& layout, Solution solution, std::size_t place) {
  const std::size_t first =
      layout.variables(Groups(solution.groups.begin(), solution.groups.begin() + place));
  std::fill_n(solution.values.begin() + first,
              layout.members(solution.groups[place]).size() * layout.outputs(), 0.0);
  return layout.pruned(solution);
}

/// Near a kink the curvature at one model says little of another. So, as far as that is affordable, this
/// refits without each group, and then with each of the steepest others in its place.
Solution exchange_by_refits(Problem& problem, Solution best, const Penalty& penalty, AgreedStop& stop) {
  const auto width = static_cast<double>(best.values.size() + 4);
  const double round_work =
      static_cast<double>(best.groups.size()) * problem.design().samples() * width * width;
  const auto count =
      static_cast<std::size_t>(std::min(policy::refitted_work / (round_work + 1), policy::most_refitted));
  problem.evaluate(best, penalty);
  for (std::size_t turn = 0, idle = 0; count > 0 && idle < best.groups.size() && !stop.stopped(); ++turn) {
    const Groups held = best.groups;
    const Solution rest =
        refit(problem, without(problem.layout(), best, turn % held.size()), penalty, {1e-4}, stop).solution;
    const Problem::Probe probe{&rest, count, penalty};
    const Groups steepest = problem.screen({&probe, 1}).front();
    for (const Index group : steepest) {
      const Groups set = united(rest.groups, {group});
      if (set == held) continue;
      Solution trial = refit(problem, problem.layout().widened(rest, set), penalty, {1e-7}, stop).solution;
      if (trial.objective < best.objective - 1e-6 * problem.size_of(best.objective)) best = std::move(trial);
    }
    idle = best.groups == held ? idle + 1 : 0;
  }
  return best;
}

/// The minimum on one set of groups, as the smoothing falls.
struct Continuation {
  Solution current;
  Solution previous = {};
  double residual = 0;

  void advance(Problem& stage, const Penalty& penalty, AgreedStop& stop) {
    // The minimum moves in proportion to the smoothing, once that is small.
    Solution start = current;
    if (previous.groups == current.groups && !previous.values.empty()) {
      Solution ahead = current;
      combine(ahead.values, 1 + sharpening_step, current.values, -sharpening_step, previous.values);
      stage.evaluate(start, penalty);
      stage.evaluate(ahead, penalty);
      if (ahead.objective < start.objective) start = std::move(ahead);
    }
    Refit next = refit(stage, std::move(start), penalty, {.tolerance = 1e-12}, stop);
    previous = std::exchange(current, std::move(next.solution));
    residual = next.residual;
  }
};

}  // namespace

Answer sharpened(const Problem& problem, Answer answer, std::size_t k, const Penalty& penalty,
                 AgreedStop& stop) {
  std::shared_ptr<const LossFunction> loss = problem.loss()->sharper();
  if (!loss) return answer;
  const std::size_t searches = budget_for(problem, k).thorough ? policy::searched_stages : 0;
  std::vector<Continuation> rivals = {{std::move(answer.solution)}};
  for (std::size_t index = 0; loss && !stop.stopped(); ++index, loss = loss->sharper()) {
    Problem stage(problem, loss, Vector(problem.weights().begin(), problem.weights().end()));
    for (Continuation& rival : rivals) rival.advance(stage, penalty, stop);
    if (index >= searches) continue;
    Solution other = best_subset_near(stage, rivals.back().current, k, penalty, stop);
    if (index == 0) other = exchange_by_refits(stage, std::move(other), penalty, stop);
    const auto is_known = [&](const Continuation& rival) { return rival.current.groups == other.groups; };
    if (std::ranges::none_of(rivals, is_known)) rivals.push_back({std::move(other)});
  }
  Vector predictions;
  for (Continuation& rival : rivals) {
    Solution& solution = rival.current;
    solution.loss = problem.held_out_loss(solution, predictions);
    solution.objective = solution.loss + problem.layout().charge(penalty, solution.values);
  }
  Continuation& best = *std::ranges::min_element(
      rivals, {}, [](const Continuation& rival) { return rival.current.objective; });
  return {std::move(best.current), best.residual};
}

}  // namespace foursplit::detail::regression
