#include "regression/selection/path.hpp"

#include <algorithm>
#include <optional>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/coordinate_descent.hpp"
#include "regression/search/prospects.hpp"
#include "regression/search/shared_gram.hpp"
#include "regression/search/splicing.hpp"
#include "regression/search/subset.hpp"

namespace foursplit::detail::regression {
namespace {

bool is_large(const Problem& problem) { return problem.design().nonzeros() > policy::large_data; }

/// Prospects serve until the model has doubled.
bool has_prospects(const Problem& problem, std::size_t from) {
  const Problem::Prospects& prospects = problem.prospects;
  return !prospects.groups.empty() && prospects.size <= 2 * from && from < 2 * prospects.size + 8;
}

Groups screen(Problem& problem, const Problem::Probe& probe, std::size_t from, std::size_t to) {
  if (!uses_prospects(problem, from, to)) return problem.screen({&probe, 1}).front();
  if (!has_prospects(problem, from)) problem.prospects = {};
  return screen_prospects(problem, probe, from);
}

bool takes_all_groups(const Problem& problem, std::size_t to) {
  return problem.is_quadratic() ? budget_for(problem, to).sees_all
                                : problem.design().usable_groups().size() <= to + policy::spare_groups;
}

/// One step along a path.
class Stride {
 public:
  Stride(Problem& problem, const Solution& start, const Penalty& penalty, std::size_t from, std::size_t to)
      : problem_(problem), start_(start), penalty_(penalty), from_(from), to_(to) {}

  std::vector<Solution> by_least_squares(AgreedStop& stop) const {
    const Quadratic model = problem_.quadratic(start_, working_set());
    if (const auto rough = by_sweeps(model)) return {*rough};
    SweptHessian swept(model, penalty_, model.expand(start_));
    std::vector<Solution> solutions;
    for (std::size_t k = from_ + 1; k <= to_; ++k) {
      // Among many groups, one more changes little for the others.
      const bool swaps = k == to_ || k % (k < 100 ? k / 24 + 1 : k / 8) == 0;
      descend(swept, k, swaps ? policy::path_swaps : 0, stop);
      solutions.push_back(swept.solution());
    }
    return solutions;
  }

  Solution by_newton(AgreedStop& stop) const {
    const Quadratic model = problem_.quadratic(start_, working_set(), policy::search_damping);
    RefitSettings settings{.tolerance = 2 * fold_accuracy(problem_), .model = &model};
    std::optional<Solution> proposal = by_sweeps(model);
    if (proposal) {
      settings.sweep_tolerance = sweep_tolerance();
    } else {
      SweptHessian swept(model, penalty_, model.expand(start_));
      descend(swept, to_, std::min<std::size_t>(1 + (to_ - from_) / 2, 6), stop);
      proposal = swept.solution();
    }
    if (from_ > 0 && proposal->groups == start_.groups) return start_;
    Solution next = refit(problem_, *proposal, penalty_, settings, stop).solution;
    return next.objective < start_.objective ? next : start_;
  }

 private:
  Groups working_set() const {
    if (takes_all_groups(problem_, to_)) return problem_.design().usable_groups();
    const bool is_quadratic = problem_.is_quadratic();
    const std::size_t length = to_ - from_;
    const std::size_t count =
        is_quadratic ? length + std::min(2 * length, 40 + from_ / 8) + 24 : 2 * length + 6;
    const Groups set = united(start_.groups, screen(problem_, {&start_, count, penalty_}, from_, to_));
    return is_quadratic ? set : united(set, problem_.data().wild.groups);
  }

  double sweep_tolerance() const { return fold_accuracy(problem_) / 50 * problem_.size_of(start_.objective); }

  /// Nothing if the model is too small to gain by it, or too ill-conditioned. Under l1, the last few groups
  /// of a large model matter little.
  std::optional<Solution> by_sweeps(const Quadratic& model) const {
    if (penalty_.l1 == 0 || from_ < policy::least_rough_size || !(sweep_tolerance() > model.noise))
      return std::nullopt;
    CoordinateDescent descent(model, penalty_, model.expand(start_), false, sweep_tolerance());
    if (descent.has_converged()) descent.grow(to_);
    return descent.has_converged() ? std::optional(descent.solution()) : std::nullopt;
  }

  Problem& problem_;
  const Solution& start_;
  const Penalty& penalty_;
  std::size_t from_;
  std::size_t to_;
};

}  // namespace

std::size_t next_path_size(const Problem& problem, std::size_t from, std::size_t limit) {
  std::size_t length = is_large(problem) ? 1 + from / 3 : 1 + from / 4;
  // Least squares gives every size on the way, unless it goes without a matrix.
  if (problem.is_quadratic() && !is_too_wide(problem, from + 1, policy::largest_validated_set))
    length = is_large(problem) && from < 100 ? 4 + from / 2 : 2 + from / 3;
  // A short last stride would cost as much as a whole one.
  return from + length + length / 3 >= limit ? limit : from + length;
}

bool stride_needs_pass(const Problem& problem, std::size_t from, std::size_t to) {
  return !takes_all_groups(problem, to) &&
         !(uses_prospects(problem, from, to) && has_prospects(problem, from));
}

std::vector<Solution> grow_path(Problem& problem, const Solution& start, const Penalty& penalty,
                                std::size_t from, std::size_t to, AgreedStop& stop) {
  if (shares_gram(problem, to, penalty)) return {grow_on_shared_gram(problem, start, to, penalty, stop)};
  const bool is_quadratic = problem.is_quadratic();
  if (is_too_wide(problem, to, policy::largest_validated_set))
    return {add_steepest(problem, start, to, penalty, 2 * fold_accuracy(problem), stop).solution};
  const Stride stride(problem, start, penalty, from, to);
  return is_quadratic ? stride.by_least_squares(stop) : std::vector{stride.by_newton(stop)};
}

}  // namespace foursplit::detail::regression
