#include "regression/search/trim.hpp"

#include <algorithm>
#include <functional>

#include "regression/data/elementary.hpp"
#include "regression/policy.hpp"
#include "regression/search/quasi_newton.hpp"
#include "regression/search/subset.hpp"

namespace foursplit::detail::regression {
namespace {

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

bool wants_matrix(const Problem& problem, const Groups& set) {
  return problem.layout().variables(set) <=
         (problem.is_quadratic() ? policy::largest_net_gram : policy::largest_net_hessian);
}

Refit minimise(Problem& problem, Solution start, const Penalty& penalty, double tolerance, AgreedStop& stop) {
  if (wants_matrix(problem, start.groups))
    return refit(problem, std::move(start), penalty, {tolerance}, stop);
  // Its promises fall short of what is left to gain.
  return quasi_newton(problem, std::move(start), penalty, tolerance / 2, stop);
}

Refit trim(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty, double tolerance,
           AgreedStop& stop) {
  if (start.groups.size() <= k) return {.solution = start, .converged = true};
  if (!wants_matrix(problem, start.groups))
    return minimise(problem, strongest(problem, start, k), penalty, tolerance, stop);
  const Quadratic model = problem.quadratic(start, start.groups, policy::search_damping);
  SweptHessian swept(model, penalty, model.expand(start));
  descend(swept, k, policy::path_swaps, stop);
  if (problem.is_quadratic()) return {.solution = swept.solution(), .converged = true};
  return refit(problem, swept.solution(), penalty, {.tolerance = tolerance, .model = &model}, stop);
}

}  // namespace foursplit::detail::regression
