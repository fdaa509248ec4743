#include "regression/search/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/elastic_net.hpp"
#include "regression/search/prospects.hpp"
#include "regression/search/refit.hpp"
#include "regression/search/shared_gram.hpp"
#include "regression/search/splicing.hpp"
#include "regression/search/subset.hpp"
#include "regression/search/trim.hpp"
#include "regression/splitting/splitting.hpp"

namespace foursplit::detail::regression {
namespace {

/// The search for k groups of one problem. Each round searches a working set, and a pass then renews it.
class SubsetSearch {
 public:
  SubsetSearch(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop)
      : budget(budget_for(problem, k)),
        problem_(problem),
        k_(k),
        penalty_(penalty),
        stop_(stop),
        random_(stop.options().seed, k) {}

  /// For a quadratic loss: the splitting stage and forward selection, then exchanges. Best first.
  std::vector<Solution> from_scratch() {
    Starts starts{.pool = around(problem_.base(), budget.ramp.lasso_set)};
    if (problem_.data().input.splitting && k_ < starts.pool.size() && !stop_.stopped()) {
      starts = split(problem_, k_, penalty_, budget.ramp, std::move(starts.pool), stop_);
    }
    if (!budget.lean || starts.solutions.empty())
      starts.solutions.insert(starts.solutions.begin(), problem_.base());
    return exchange(std::move(starts));
  }

  /// For a quadratic loss.
  std::vector<Solution> exchange(Starts starts) {
    Solution best = problem_.base();
    for (std::size_t round = 0, idle = 0;; ++round) {
      const Quadratic model = problem_.quadratic(best, starts.pool);
      if (budget.lean && round + 1 >= budget.rounds) problem_.rest(true);
      Shortlist shortlist(budget.probes / 2 + 1);
      // A round that gains is followed by another, so a quick search keeps its restarts for one that does
      // not.
      const bool may_spare = !budget.thorough && round > 0 && round + 1 < budget.rounds;
      SweptHessian swept = explore(model, starts.solutions, shortlist, may_spare ? best.objective : 0);
      const bool gained = round == 0 || swept.objective() < best.objective - swept.tolerance();
      idle = gained ? 0 : idle + 1;
      tidy(swept);
      best = swept.solution();
      std::vector<Solution> found = shortlist.solutions();
      found.front() = best;

      // A nearly perfect fit is worth another look, from a model centred on it.
      const bool settled = budget.sees_all && (round > 0 || best.loss > 1e-6 * problem_.base().loss);
      if (settled || idle >= budget.patience || round + 1 >= budget.rounds || stop_.stopped()) return found;
      if (!budget.sees_all) {
        found.resize(std::min(found.size(), budget.probes));
        for (Solution& omission : omissions(swept, budget.probes - found.size()))
          found.push_back(std::move(omission));
        widen(starts.pool, found);
      }
      starts.solutions = {best};
    }
  }

  /// For any other loss: searches its quadratic model, and keeps what the true loss confirms.
  Solution confirm(const std::vector<Solution>& starts) {
    Solution best = problem_.base();
    for (std::size_t i = 0; i < std::min(starts.size(), budget.tries); ++i)
      improves(best, starts[i], nullptr);
    Groups pool;
    double damping = policy::search_damping;
    bool moved = true;
    bool is_from_prospects = false;
    problem_.prospects = {};
    for (std::size_t round = 0; round < budget.rounds && !stop_.stopped(); ++round) {
      if (moved) {
        is_from_prospects = !problem_.prospects.groups.empty();
        pool = pool_around(best);
      }
      const Quadratic model = problem_.quadratic(best, pool, damping);
      const double before = best.objective;
      moved = std::ranges::any_of(proposals(model, best), [&](const Solution& proposal) {
        return !stop_.stopped() && improves(best, proposal, &model);
      });
      // Only a pass can tell that no other group is wanted.
      if (!moved && std::exchange(is_from_prospects, false)) {
        problem_.prospects = {};
        const Groups before_pass = std::exchange(pool, pool_around(best));
        if (pool != before_pass) continue;
      }
      if (!moved && (damping == 0 || !budget.thorough)) break;
      if (!moved) damping = 0;
      if (moved && best.objective > before * (1 - budget.least_gain)) break;
    }
    return best;
  }

  /// The solution's groups and the steepest others.
  Groups around(const Solution& solution, std::size_t count) {
    if (budget.sees_all) return united(solution.groups, problem_.design().usable_groups());
    const std::array probes = {Problem::Probe{&solution, count, penalty_}};
    return united(solution.groups, problem_.screen(probes).front());
  }

  SearchBudget budget;

 private:
  Groups pool_around(const Solution& solution) {
    const Groups set =
        uses_prospects(problem_, k_, k_)
            ? united(solution.groups, screen_prospects(problem_, {&solution, budget.newcomers, penalty_}, k_))
            : around(solution, budget.newcomers);
    return united(set, problem_.data().wild.groups);
  }

  /// The best of the starts after local search. Random restarts are spared if it is already below `enough`.
  SweptHessian explore(const Quadratic& model, const std::vector<Solution>& starts, Shortlist& shortlist,
                       double enough) {
    SweptHessian best(model);
    for (const Solution& start : starts) {
      SweptHessian swept(model, penalty_, model.expand(start));
      descend(swept, k_, 4 * k_ + 20, stop_);
      swept.refresh();
      if (shortlist.offer(swept)) best = std::move(swept);
    }
    if (best.objective() < enough - best.tolerance()) return best;
    perturb(best, k_, budget.perturbations(k_, model), random_, shortlist, stop_);
    return best;
  }

  void widen(Groups& pool, const std::vector<Solution>& solutions) {
    std::vector<Problem::Probe> probes;
    Groups wanted;
    for (const Solution& solution : solutions) {
      probes.push_back({&solution, probes.empty() ? budget.newcomers : budget.newcomers / 2, penalty_});
      wanted = united(wanted, solution.groups);
    }
    for (const Groups& steepest : problem_.screen(probes)) wanted = united(wanted, steepest);
    pool = united(pool, wanted);
    // Under an ℓ1 penalty, groups that were passed over seldom come back.
    if (pool.size() > 2 * k_ + (budget.lean && penalty_.l1 > 0 ? 200 : 500)) pool = std::move(wanted);
  }

  std::vector<Solution> proposals(const Quadratic& model, const Solution& current) {
    const SweptHessian here(model, penalty_, model.expand(current));
    Shortlist shortlist(std::max<std::size_t>(budget.tries / 2, 1));
    SweptHessian best = explore(model, {current}, shortlist, 0);
    tidy(best);
    std::vector<Solution> list = shortlist.solutions();
    list.front() = best.solution();
    for (Solution& neighbour : neighbours(here, budget.tries / 2)) list.push_back(std::move(neighbour));
    return list;
  }

  /// Refits a support not tried before, and takes it if it is better.
  bool improves(Solution& best, const Solution& proposal, const Quadratic* model) {
    const bool is_first = tried_.empty();
    if (!tried_.insert(proposal.groups).second) return false;
    RefitSettings settings{.tolerance = budget.accuracy, .model = model};
    if (!is_first) settings.rival = best.objective;
    Solution fitted = refit(problem_, proposal, penalty_, settings, stop_).solution;
    const double margin = std::max(1e-9 * (best.objective + problem_.base().loss),
                                   budget.accuracy * problem_.size_of(best.objective));
    if (!is_first && !(fitted.objective < best.objective - margin)) return false;
    best = std::move(fitted);
    return true;
  }

  Problem& problem_;
  std::size_t k_;
  const Penalty& penalty_;
  AgreedStop& stop_;
  Random random_;
  std::set<Groups> tried_;
};

/// No model has more groups than there are, and without a ridge none needs more than there are rows.
std::size_t useful_size(const Problem& problem, std::size_t k, const Penalty& penalty) {
  const bool has_limits =
      problem.data().any_bound([](double bound) { return bound != 0 && !std::isinf(bound); });
  k = std::min(k, problem.design().usable_groups().size());
  if (penalty.ridge > 0 || has_limits) return k;
  return std::min(k, static_cast<std::size_t>(problem.design().samples()) * problem.layout().outputs());
}

Answer answer_of(Refit last, AgreedStop& stop) {
  if (!last.converged && !stop.stopped()) stop.note(Status::max_iterations);
  return {std::move(last.solution), last.residual};
}

/// Under l1 the net's weakest groups are nearly zero, so the best subset is near what is left without them.
Answer trimmed(Problem& problem, const Solution& net, std::size_t k, const Penalty& penalty,
               AgreedStop& stop) {
  Solution best = trim(problem, net, k, penalty, fold_accuracy(problem), stop).solution;
  if (best.values.size() <= policy::lean_size) best = best_subset_near(problem, best, k, penalty, stop);
  return answer_of(minimise(problem, std::move(best), penalty, 1e-16, stop), stop);
}

}  // namespace

Answer best_subset(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop) {
  k = useful_size(problem, k, penalty);
  if (shares_gram(problem, k, penalty)) {
    const Solution start = problem.layout().widened(problem.base(), first_groups(problem, k, penalty, stop));
    return answer_of(search_on_shared_gram(problem, start, k, penalty, stop), stop);
  }
  // Where k does not bind, the problem is convex and needs no search.
  const bool takes_all = penalty.ridge > 0 && k == problem.design().usable_groups().size();
  if (penalty.l1 > 0 || takes_all) {
    std::optional<Answer> net = elastic_net(problem, k, penalty, stop);
    if (net && net->solution.groups.size() <= k) return std::move(*net);
    if (net && (k >= policy::least_trimmed_size || !wants_matrix(problem, net->solution.groups)))
      return trimmed(problem, net->solution, k, penalty, stop);
  }
  if (is_too_wide(problem, k, policy::largest_searched_set))
    return answer_of(splice(problem, k, penalty, stop), stop);

  SubsetSearch search(problem, k, penalty, stop);
  Solution best;
  if (problem.is_quadratic()) {
    best = search.from_scratch().front();
    // Beside nearly dependent columns the search cannot see a small gain, but a refit on the rows can.
    const Groups& usable = problem.design().usable_groups();
    if (k == usable.size() && best.loss > 1e-10 * problem.base().loss)
      best = problem.layout().widened(best, usable);
  } else {
    std::vector<Solution> starts;
    {
      Problem linearised = problem.linearised();
      SubsetSearch first(linearised, k, penalty, stop);
      first.budget.ramp.lasso_starts = 1;
      first.budget.rounds = first.budget.thorough ? 3 : 1;
      starts = first.from_scratch();
    }
    best = search.confirm(starts);
  }
  return answer_of(refit(problem, std::move(best), penalty, {.tolerance = 1e-16}, stop), stop);
}

Solution rough_subset(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop) {
  SubsetSearch search(problem, useful_size(problem, k, penalty), penalty, stop);
  search.budget.ramp.lasso_starts = 1;
  search.budget.rounds = 3;
  search.budget.perturbation_work /= 4;
  return search.from_scratch().front();
}

Solution best_subset_near(Problem& problem, const Solution& start, std::size_t k, const Penalty& penalty,
                          AgreedStop& stop) {
  if (shares_gram(problem, k, penalty))
    return search_on_shared_gram(problem, start, k, penalty, stop).solution;
  if (is_too_wide(problem, k, policy::largest_searched_set))
    return add_steepest(problem, start, k, penalty, 1e-10, stop).solution;
  SubsetSearch search(problem, useful_size(problem, k, penalty), penalty, stop);
  SearchBudget& budget = search.budget;
  budget.patience = 1;
  budget.rounds = budget.thorough ? 3 : 1;
  budget.perturbation_work /= 4;
  if (!problem.is_quadratic()) return search.confirm({start});
  const Solution best = search.exchange({{start}, search.around(start, budget.newcomers)}).front();
  return refit(problem, best, penalty, {}, stop).solution;
}

std::vector<Index> dependent_columns(Problem& problem, const Solution& solution, std::size_t k) {
  const Layout& layout = problem.layout();
  const Groups& set = solution.groups.size() < k ? problem.design().usable_groups() : solution.groups;
  const bool has_zeros = set != solution.groups || std::ranges::count(solution.values, 0.0) > 0;
  // Beside a perfect fit, all other columns are spare.
  if (!has_zeros || !(solution.loss > 1e-10 * problem.base().loss) ||
      layout.variables(set) > policy::largest_searched_set)
    return {};
  const Quadratic model = problem.quadratic(solution, set);
  const SweptHessian swept(model, {}, model.expand(solution));
  std::vector<Index> dependent;
  std::size_t first = 0;
  for (const Index column : layout.columns(set)) {
    first += layout.outputs();
    if (problem.design().scale(column) > 0 && swept.is_dependent(first)) dependent.push_back(column);
  }
  return dependent;
}

}  // namespace foursplit::detail::regression
