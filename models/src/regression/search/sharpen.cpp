#include "regression/search/sharpen.hpp"

#include <algorithm>
#include <utility>

#include "regression/search/budget.hpp"
#include "regression/search/refit.hpp"

namespace foursplit::detail::regression {
namespace {

/// On small data the exchanges are repeated under this many sharper losses, which may prefer other groups.
constexpr std::size_t searched_stages = 2;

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
  const std::size_t searches = budget_for(problem, k).thorough ? searched_stages : 0;
  std::vector<Continuation> rivals = {{std::move(answer.solution)}};
  for (std::size_t index = 0; loss && !stop.stopped(); ++index, loss = loss->sharper()) {
    Problem stage(problem, loss, Vector(problem.weights().begin(), problem.weights().end()));
    for (Continuation& rival : rivals) rival.advance(stage, penalty, stop);
    if (index >= searches) continue;
    Solution other = best_subset_near(stage, rivals.back().current, k, penalty, stop);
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
