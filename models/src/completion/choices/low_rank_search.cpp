#include "completion/choices/low_rank_search.hpp"

#include <cmath>

#include "completion/choices/policy.hpp"
#include "completion/fit/policy.hpp"

namespace foursplit::detail::completion {
namespace {

class LowRankSearch {
 public:
  LowRankSearch(std::vector<ChoiceFold>& folds, const Setup& setup, Monitor& monitor, Curve& curve)
      : folds_(folds), setup_(setup), monitor_(monitor), curve_(curve) {
    const Buffer<float>& weights = folds[0].log.pairs.weights;
    double sum = 0;
    for (const float weight : weights) sum += weight;
    const double mean_weight = sum > 0 ? sum / static_cast<double>(weights.size()) : 1;
    best_ = {.lambda = std::clamp(setup.options.lambda.value_or(1), 1e-12, 1e12),
             .unobserved_weight = setup.options.unobserved_weight.value_or(
                 std::min(policy::choices::first_unobserved_weight * mean_weight, 1e3))};
    solvers_.reserve(folds.size());
    for (ChoiceFold& fold : folds) {
      Observations& pairs = fold.log.pairs;
      solvers_.emplace_back(
          LowRankProblem<float>(pairs, setup.units, setup.form, [](Index, Index) { return true; }),
          setup.settings);
      pairs = {.columns = pairs.columns, .rows = std::move(pairs.rows)};
    }
  }

  Penalties run() {
    const CompletionOptions& options = setup_.options;
    if (options.lambda) {
      attempt(best_, 0);
    } else {
      descend();
    }
    if (!options.unobserved_weight && walk(&Penalties::unobserved_weight, 3) && !options.lambda)
      walk(&Penalties::lambda, 1.3);
    for (std::size_t f = 0; f < folds_.size(); ++f) folds_[f].solution = std::move(best_solutions_[f]);
    return best_;
  }

 private:
  /// Rank 1 is popularity, and the next few directions often rank worse than that before more rank better. So
  /// a fall ends the path only once the rank is past such dips.
  void descend() {
    const double largest = std::max(solvers_[0].gradient_norm(best_), 1e-3);
    const auto [rows, columns] = solvers_[0].problem().shape();
    const std::size_t past_dips =
        std::min({policy::choices::rank_past_dips, setup_.settings.max_rank, std::min(rows, columns) / 2});
    Penalties trial = best_;
    int falls = 0;
    for (trial.lambda = largest / 2; trial.lambda > 1e-3 * largest;
         trial.lambda *= policy::choices::lambda_factor) {
      const RowScores before = last_;
      attempt(trial, 0);
      if (monitor_.stop_reason()) return;
      if (curve_.lambdas.size() == 1) continue;
      const std::size_t rank = solvers_[0].solution().rank();
      falls = last_.beats(before, 0) ? 0 : falls + 1;
      if (rank >= past_dips && (falls >= 2 || before.beats(last_, 1))) return;
      if (rank >= policy::choices::ample_rank && !last_.beats(before, 2)) return;
      if (setup_.settings.rank_is_chosen && rank == setup_.settings.max_rank) return;
    }
  }

  /// Multiplies or divides one penalty by `factor` for as long as that gains plainly. Returns whether it did.
  bool walk(double Penalties::* member, double factor) {
    for (const double change : {1 / factor, factor}) {
      int moves = 0;
      for (; moves < 5 && !monitor_.stop_reason(); ++moves) {
        Penalties trial = best_;
        trial.*member *= change;
        for (std::size_t f = 0; f < folds_.size(); ++f) solvers_[f].resume(best_solutions_[f]);
        if (!attempt(trial, 1)) break;
      }
      if (moves > 0) return true;
    }
    return false;
  }

  /// Returns whether these penalties beat the best so far by so many standard errors, and so replace it.
  bool attempt(const Penalties& penalties, double errors) {
    monitor_.progress("choosing the penalties", std::nan(""));
    const std::int64_t steps = policy::solve::rough_steps;
    const Goal goal{policy::solve::rough_tolerance,
                    std::min(steps, setup_.options.run.max_iterations.value_or(steps))};
    for (std::size_t f = 0; f < folds_.size(); ++f) {
      solvers_[f].solve(penalties, goal, monitor_);
      folds_[f].solution = solvers_[f].solution();
    }
    if (monitor_.stop_reason() && !best_solutions_.empty()) return false;
    rank_fewer_if_stopped(folds_, monitor_);
    last_ = rank_held_out(folds_, Blend(), policy::choices::top);

    curve_.lambdas.push_back(penalties.lambda);
    curve_.unobserved_weights.push_back(penalties.unobserved_weight);
    curve_.scores.push_back(last_.mean());
    curve_.standard_errors.push_back(last_.standard_error());
    curve_.ranks.push_back(static_cast<double>(folds_[0].solution.rank()));
    if (!best_solutions_.empty() && !last_.beats(best_scores_, errors)) return false;
    best_scores_ = last_;
    best_ = penalties;
    best_solutions_.clear();
    for (ChoiceFold& fold : folds_) best_solutions_.push_back(std::move(fold.solution));
    return true;
  }

  std::vector<ChoiceFold>& folds_;
  const Setup& setup_;
  Monitor& monitor_;
  Curve& curve_;
  std::vector<FactoredSolver<float>> solvers_;
  Penalties best_;
  RowScores best_scores_;
  std::vector<Solution<float>> best_solutions_;
  RowScores last_;
};

}  // namespace

Penalties search_low_rank(std::vector<ChoiceFold>& folds, const Setup& setup, Monitor& monitor,
                          Curve& curve) {
  return LowRankSearch(folds, setup, monitor, curve).run();
}

}  // namespace foursplit::detail::completion
