#include "regression/search/splicing.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "regression/data/elementary.hpp"
#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/quasi_newton.hpp"

namespace foursplit::detail::regression {
namespace {

/// With a Hessian while the groups in hand allow it.
Refit fit_groups(Problem& problem, Solution start, const Penalty& penalty, double tolerance,
                 AgreedStop& stop) {
  if (start.values.size() <= policy::largest_net_hessian)
    return refit(problem, std::move(start), penalty, {tolerance}, stop);
  return quasi_newton(problem, std::move(start), penalty, tolerance, stop);
}

Solution with_steepest(Problem& problem, const Solution& solution, std::size_t count,
                       const Penalty& penalty) {
  const std::array probes = {Problem::Probe{&solution, count, penalty}};
  return problem.layout().widened(solution, united(solution.groups, problem.screen(probes).front()));
}

/// The k groups with the largest coefficients on columns of unit variance.
Solution strongest(const Problem& problem, Solution solution, std::size_t k) {
  const Layout& layout = problem.layout();
  std::vector<std::pair<double, std::span<double>>> blocks;
  double* next = solution.values.data() + layout.variables({});
  for (const Index group : solution.groups) {
    double* first = next;
    double squares = 0;
    for (const Index column : layout.members(group)) {
      const std::span<const double> values(next, layout.outputs());
      squares += problem.design().variance(column) * dot(values, values);
      next += layout.outputs();
    }
    blocks.emplace_back(coarse(squares), std::span(first, next));
  }
  std::ranges::stable_sort(blocks, std::greater(), [](const auto& block) { return block.first; });
  for (std::size_t i = k; i < blocks.size(); ++i) std::ranges::fill(blocks[i].second, 0.0);
  return layout.pruned(solution);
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
    fit = fit_groups(problem, std::move(wider), penalty, tolerance, stop);
    if (fit.solution.groups.size() <= size) break;
  } while (fit.solution.groups.size() < k);
  return fit;
}

Refit splice(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop) {
  const double tolerance = fold_accuracy(problem) / 16;
  Solution best = add_steepest(problem, problem.base(), k, penalty, tolerance, stop).solution;
  std::size_t count = 1 + k / 4;
  for (int round = 0; round < policy::splicing_rounds && count > 0 && !stop.stopped(); ++round) {
    const Solution wide = with_steepest(problem, best, count, penalty);
    Solution next = strongest(problem, fit_groups(problem, wide, penalty, tolerance, stop).solution, k);
    const bool differs = next.groups != best.groups;
    if (differs) next = fit_groups(problem, std::move(next), penalty, tolerance, stop).solution;
    if (differs && next.objective < best.objective * (1 - tolerance)) {
      best = std::move(next);
    } else {
      count /= 2;
    }
  }
  return fit_groups(problem, std::move(best), penalty, 1e-16, stop);
}

}  // namespace foursplit::detail::regression
