#include "regression/search/budget.hpp"

#include <algorithm>
#include <cmath>

#include "regression/data/screening.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

std::size_t variables_of(const Problem& problem, std::size_t limit) {
  std::size_t count = 0;
  for (const Index group : problem.design().usable_groups()) {
    count += problem.layout().members(group).size() * problem.layout().outputs();
    if (count > limit) break;
  }
  return count;
}

}  // namespace

std::size_t SearchBudget::perturbations(std::size_t k, const Quadratic& model) const {
  // A perturbation makes a few swaps, and each goes through the table some ten times.
  const double width = static_cast<double>(model.size()) / static_cast<double>(model.blocks());
  const double table = static_cast<double>(k + 4) * width * static_cast<double>(model.size() + 32);
  const double swaps = 2 + static_cast<double>(std::min<std::size_t>(k, 24)) / 4;
  return static_cast<std::size_t>(
      std::min(perturbation_work / (10 * swaps * width * table), policy::most_perturbations));
}

SearchBudget budget_for(const Problem& problem, std::size_t k) {
  const Design& design = problem.design();
  const auto groups = static_cast<double>(design.usable_groups().size());
  const auto size = static_cast<double>(std::max<std::size_t>(k, 1));
  const double pass = design.nonzeros() * static_cast<double>(problem.layout().outputs());
  const bool few_rows =
      design.samples() < policy::reliable_rows * size * std::log(std::max(groups / size, 1.0));

  SearchBudget budget;
  const std::size_t whole =
      problem.is_quadratic() ? std::max(policy::whole_gram, 2 * k) : policy::whole_hessian + k;
  budget.sees_all = variables_of(problem, whole) <= whole;
  budget.thorough = pass <= policy::small_data || few_rows;
  budget.lean = !budget.thorough && !budget.sees_all && k > policy::lean_size;
  budget.ramp.lasso_size = budget.thorough ? std::min(5 * k + 10, k + 400) : std::min(2 * k + 10, k + 120);
  budget.ramp.lasso_set = budget.ramp.lasso_size + std::min<std::size_t>(budget.ramp.lasso_size / 2, 150);
  budget.ramp.lasso_passes = budget.thorough ? 10 : 1;
  budget.ramp.lasso_starts = budget.thorough && !budget.sees_all ? 3 : 1;
  budget.newcomers =
      budget.thorough ? std::clamp<std::size_t>(k, 40, 200) : std::clamp<std::size_t>(k / 2, 20, 150);
  budget.ramp.newcomers = budget.sees_all ? 0 : budget.newcomers;
  budget.ramp.thorough = budget.thorough;
  budget.probes = budget.thorough ? vectors_per_pass : 1;
  budget.patience = pass <= policy::small_data ? 3 : 1;
  budget.rounds = 20 + k / 10;
  budget.least_gain = k > 100 ? 2e-3 : 0;
  budget.tries = pass <= policy::tiny_data ? 16 : pass <= policy::small_data ? 4 : 2;
  budget.accuracy = pass <= policy::small_data ? 1e-10 : policy::proposal_accuracy * fold_accuracy(problem);
  budget.perturbation_work = std::max((budget.thorough ? 2 : 1) * policy::perturbation_work, 2 * pass);
  return budget;
}

double fold_accuracy(const Problem& problem) {
  return std::min(policy::fold_accuracy, 1 / problem.design().samples());
}

}  // namespace foursplit::detail::regression
