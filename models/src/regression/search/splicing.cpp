#include "regression/search/splicing.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/trim.hpp"
#include "regression/splitting/splitting.hpp"

namespace foursplit::detail::regression {
namespace {

Solution with_steepest(Problem& problem, const Solution& solution, std::size_t count,
                       const Penalty& penalty) {
  const std::array probes = {Problem::Probe{&solution, count, penalty}};
  return problem.layout().widened(solution, united(solution.groups, problem.screen(probes).front()));
}

}  // namespace

bool is_too_wide(const Problem& problem, std::size_t k, std::size_t most_variables) {
  const Layout& layout = problem.layout();
  const Groups& usable = problem.design().usable_groups();
  // A working set holds some spare groups. Narrow ones are best served by exchanges, however many.
  const std::size_t count = std::min(k + policy::spare_groups, usable.size());
  std::size_t variables = count * layout.outputs();
  if (!problem.data().input.groups.empty()) {
    std::vector<std::size_t> widths;
    for (const Index group : usable) widths.push_back(layout.members(group).size() * layout.outputs());
    std::ranges::nth_element(widths, widths.begin() + count, std::greater());
    variables = 0;
    for (const std::size_t width : std::span(widths).first(count)) variables += width;
  }
  return variables > std::max(most_variables, policy::narrow_group * count);
}

Refit add_steepest(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                   double tolerance, AgreedStop& stop) {
  Refit fit{start};
  if (start.groups.size() >= k && k > 0) return fit;
  do {
    const std::size_t size = fit.solution.groups.size();
    // Once stopped, the rest come at once.
    const std::size_t count = stop.stopped() ? k : 1 + size / 3;
    Solution wider = with_steepest(problem, fit.solution, std::min(count, k - size), penalty);
    fit = minimise(problem, std::move(wider), penalty, tolerance, stop);
    if (fit.solution.groups.size() <= size) break;
  } while (fit.solution.groups.size() < k);
  return fit;
}

Refit splice(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop) {
  const double tolerance = fold_accuracy(problem) / 8;
  Solution best = problem.layout().widened(problem.base(), first_groups(problem, k, penalty, stop));
  best = minimise(problem, std::move(best), penalty, tolerance, stop).solution;
  best = add_steepest(problem, best, k, penalty, tolerance, stop).solution;
  std::size_t count = 1 + k / 4;
  for (int round = 0; round < policy::splicing_rounds && count > 0 && !stop.stopped(); ++round) {
    const Solution wide = with_steepest(problem, best, count, penalty);
    Solution next = minimise(problem, wide, penalty, tolerance, stop).solution;
    next = trim(problem, next, k, penalty, tolerance, stop).solution;
    if (next.groups != best.groups && next.objective < best.objective * (1 - tolerance)) {
      best = std::move(next);
    } else {
      count /= 2;
    }
  }
  return minimise(problem, std::move(best), penalty, 1e-16, stop);
}

}  // namespace foursplit::detail::regression
