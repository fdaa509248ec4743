#include "regression/search/prospects.hpp"

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"

namespace foursplit::detail::regression {
namespace {

std::size_t prospect_count(std::size_t size) { return policy::least_prospects + 3 * size; }

}  // namespace

bool uses_prospects(const Problem& problem, std::size_t size, std::size_t k) {
  return size > 0 && problem.design().usable_groups().size() > 10 * prospect_count(size) &&
         !budget_for(problem, k).thorough;
}

Groups pick_prospects(Problem& problem, const Problem::Probe& probe, std::size_t size) {
  const Problem::Probe wide{probe.solution, probe.count + prospect_count(size), probe.penalty};
  return problem.screen({&wide, 1}).front();
}

Groups screen_prospects(Problem& problem, const Problem::Probe& probe, std::size_t size) {
  Problem::Prospects& prospects = problem.prospects;
  if (prospects.groups.empty()) prospects = {pick_prospects(problem, probe, size), size};
  // A group may leave a model, and be wanted again.
  prospects.groups = united(prospects.groups, probe.solution->groups);
  return problem.screen({&probe, 1}, &prospects.groups).front();
}

}  // namespace foursplit::detail::regression
