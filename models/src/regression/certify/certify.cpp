#include "regression/certify/certify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "regression/certify/branching.hpp"
#include "regression/policy.hpp"
#include "regression/search/refit.hpp"

namespace foursplit::detail::regression {
namespace {

/// The subtrees that are still to be explored.
class Frontier {
 public:
  void add(Subtree subtree) { open_.push_back(std::move(subtree)); }
  bool is_empty() const { return open_.empty(); }

  void prune(double cutoff) {
    std::erase_if(open_, [&](const Subtree& subtree) { return subtree.bound >= cutoff; });
  }

  double least_bound() const {
    return open_.empty() ? std::numeric_limits<double>::infinity()
                         : std::ranges::min_element(open_, {}, &Subtree::bound)->bound;
  }

  /// Those of least bound, since they hold the gap open.
  std::vector<Subtree> take(std::size_t count) {
    std::size_t listed = 0;
    for (const Subtree& subtree : open_) listed += subtree.included.size() + subtree.candidates.size() + 32;
    const auto urgency = [&](const Subtree& subtree) {
      return std::pair(listed > policy::most_listed_blocks ? 0 : -subtree.bound, subtree.included.size());
    };
    const auto first = open_.end() - std::ptrdiff_t(std::min(count, open_.size()));
    std::ranges::nth_element(open_, first, {}, urgency);
    std::vector<Subtree> taken(std::make_move_iterator(first), std::make_move_iterator(open_.end()));
    open_.erase(first, open_.end());
    return taken;
  }

 private:
  std::vector<Subtree> open_;
};

/// The fit's time limit, or else the proof's own.
class Deadline {
 public:
  explicit Deadline(const Monitor& monitor)
      : monitor_(monitor.branch()),
        start_(monitor.seconds()),
        end_(monitor.options().time_limit.value_or(start_ + policy::proof_seconds)) {}

  bool has_passed() const { return monitor_.stop_reason() || monitor_.seconds() > end_; }
  double share_used() const { return std::min((monitor_.seconds() - start_) / (end_ - start_), 1.0); }

 private:
  Monitor monitor_;
  double start_;
  double end_;
};

/// The whole tree, explored in rounds.
class Proof {
 public:
  Proof(const BranchingProblem& tree, Solution incumbent) : tree_(tree), best_(std::move(incumbent)) {
    Blocks all(tree.equations.blocks() - 1);
    std::iota(all.begin(), all.end(), 1);
    frontier_.add({.candidates = std::move(all)});
    frontier_.prune(cutoff());
  }

  bool is_finished() const { return frontier_.is_empty(); }
  const Solution& best() const { return best_; }
  double lower_bound() const {
    return std::max(std::min({frontier_.least_bound(), unresolved_, cutoff()}), 0.0);
  }

  void advance(const Deadline& deadline) {
    const std::vector<Subtree> round = frontier_.take(policy::subtrees_per_round);
    std::vector<Exploration> explorations(round.size());
    parallel_for(round.size(), [&](std::size_t i, std::size_t /*thread*/) {
      explorations[i] = deadline.has_passed() ? Exploration{best_, {round[i]}}
                                              : explore(tree_, round[i], best_, policy::work_per_subtree);
    });
    for (Exploration& exploration : explorations) {
      if (exploration.best.objective < cutoff()) best_ = std::move(exploration.best);
      for (Subtree& subtree : exploration.left) frontier_.add(std::move(subtree));
      unresolved_ = std::min(unresolved_, exploration.unresolved);
    }
    frontier_.prune(cutoff());
  }

 private:
  double cutoff() const { return tree_.cutoff(best_.objective); }

  const BranchingProblem& tree_;
  Solution best_;
  Frontier frontier_;
  double unresolved_ = std::numeric_limits<double>::infinity();
};

}  // namespace

void require_certifiable(const Problem& problem) {
  if (problem.data().reducer.size() > 1) fail_option("`certify` runs in one process, on threads");
  const Layout& layout = problem.layout();
  const std::size_t count = layout.columns(problem.design().usable_groups()).size() * layout.outputs();
  if (count > policy::most_certified) {
    fail_option("`certify` takes at most {} coefficients to choose from, and there are {}",
                policy::most_certified, count);
  }
}

Certificate certify(Problem& problem, Answer& answer, std::size_t k, const Penalty& penalty,
                    AgreedStop& stop) {
  if (stop.stopped()) return {};
  const Monitor& monitor = stop.monitor();
  const Deadline deadline(monitor);
  monitor.progress("certifying", std::numeric_limits<double>::quiet_NaN());
  const Quadratic model = problem.quadratic(problem.base(), problem.design().usable_groups());
  problem.rest(true);
  const BranchingProblem tree{model, penalty, {model, penalty.ridge, problem.design().samples()}, k};

  Proof proof(tree, answer.solution);
  while (!proof.is_finished() && !deadline.has_passed()) {
    proof.advance(deadline);
    if (proof.is_finished()) break;
    const double gap = 1 - proof.lower_bound() / proof.best().objective;
    monitor.progress(fmt::format("certifying: gap {:.3g}%", 100 * gap), deadline.share_used());
  }
  if (proof.best().objective < answer.solution.objective) {
    Refit exact = refit(problem, proof.best(), penalty, {.tolerance = 1e-16}, stop);
    if (exact.solution.objective < answer.solution.objective)
      answer = {std::move(exact.solution), exact.residual};
  }

  const double objective = answer.solution.objective;
  const double bound = std::min(proof.lower_bound(), objective);
  // One allowance for the proof, and one for the refit's rounding.
  return {.lower_bound = bound,
          .is_certified = proof.is_finished() && bound >= tree.cutoff(tree.cutoff(objective)),
          .is_finished = proof.is_finished()};
}

}  // namespace foursplit::detail::regression
