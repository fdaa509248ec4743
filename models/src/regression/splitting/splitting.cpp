#include "regression/splitting/splitting.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "regression/policy.hpp"
#include "regression/splitting/directions.hpp"
#include "regression/splitting/ky_fan.hpp"

namespace foursplit::detail::regression {
namespace {

SolveSettings ramp_settings(const RunOptions& run, bool thorough) {
  // Only the support is wanted, so short solves do. Acceleration would let rounding choose it.
  SolveSettings settings{.steps = run.steps,
                         .tau = run.tau,
                         .tolerance = run.tolerance.value_or(policy::ramp_tolerance),
                         .residual = Residual::fixed_point,
                         .accelerate = false};
  if (run.steps == Steps::adaptive) settings.alpha = 2;
  const std::int64_t own_limit = run.steps == Steps::proven || run.tolerance ? policy::users_ramp_steps
                                 : thorough                                  ? policy::thorough_ramp_steps
                                                                             : policy::ramp_steps;
  settings.max_iterations = run.tolerance ? run.max_iterations.value_or(own_limit)
                                          : std::min(own_limit, run.max_iterations.value_or(own_limit));
  return settings;
}

KyFanProblem::Form ramp_form(const RunOptions& run) {
  return {.normalised = true,
          .hold_intercepts = true,
          .exact_constants = run.steps == Steps::proven || run.tau >= 2.0};
}

/// A solve that used up the stage's own few steps has not fallen short.
void note_outcome(const SolveOutcome& outcome, const SolveSettings& settings, AgreedStop& stop) {
  const bool users_limit = stop.options().max_iterations == settings.max_iterations;
  if (outcome.status != Status::max_iterations || users_limit) stop.note(outcome.status);
}

class Ramp {
 public:
  Ramp(Problem& problem, const Penalty& penalty, const RampBudget& budget, const Groups& set,
       AgreedStop& stop)
      : problem_(problem),
        penalty_(penalty),
        budget_(budget),
        stop_(stop),
        settings_(ramp_settings(stop.options(), budget.thorough)),
        current_(problem.base()) {
    use(set);
    largest_lambda_ = terms_->largest_lambda();
  }

  const Groups& set() const { return model_.groups; }

  /// With λ = 0.
  Solution run_convex() {
    solve(0);
    return current_;
  }

  /// From the lasso at this share of the largest λ, or a larger one if that lets in too many.
  Solution run(std::size_t k, double share) {
    lambda_ = share * largest_lambda_;
    for (std::size_t pass = 0;; ++pass) {
      const Groups before = current_.groups;
      solve(0);
      for (int raises = 0; raises < 12 && current_.groups.size() > budget_.lasso_size; ++raises) {
        lambda_ *= 1.5;
        solve(0);
      }
      const std::size_t entered = united(before, current_.groups).size() - before.size();
      if (pass == budget_.lasso_passes || (pass > 0 && 20 * entered <= before.size()) || !renew()) break;
    }
    for (std::size_t stage = 1; stage <= std::min(k, policy::ramp_stages); ++stage) {
      const std::size_t spared = k * stage / std::min(k, policy::ramp_stages);
      solve(spared);
      if (budget_.thorough && renew()) solve(spared);
    }
    for (int doubling = 0; doubling < policy::ramp_doublings && current_.groups.size() > k; ++doubling) {
      lambda_ *= 2;
      solve(k);
    }
    return current_;
  }

 private:
  void use(const Groups& set) {
    terms_.reset();
    model_ = problem_.quadratic(problem_.base(), set);
    terms_.emplace(model_, penalty_, ramp_form(stop_.options()));
  }

  /// Exchanges the idle groups for the steepest of all.
  bool renew() {
    if (budget_.newcomers == 0 || stop_.stopped()) return false;
    const std::size_t room = budget_.lasso_set;
    const std::size_t count = std::max(room - std::min(room, current_.groups.size()), budget_.newcomers);
    const std::array probes = {Problem::Probe{&current_, count, penalty_}};
    use(united(current_.groups, problem_.screen(probes).front()));
    return true;
  }

  void solve(std::size_t spared) {
    Vector x = model_.expand(current_);
    const SolveOutcome outcome = terms_->solve(x, spared, lambda_, settings_, stop_);
    // Processes may have stopped at different steps.
    if (stop_.stopped()) return;
    current_ = model_.collect(x);
    note_outcome(outcome, settings_, stop_);
  }

  Problem& problem_;
  const Penalty& penalty_;
  const RampBudget& budget_;
  AgreedStop& stop_;
  SolveSettings settings_;

  Solution current_;
  Quadratic model_;
  std::optional<KyFanProblem> terms_;
  double largest_lambda_ = 0;
  double lambda_ = 0;
};

}  // namespace

Starts split(Problem& problem, std::size_t k, const Penalty& penalty, const RampBudget& budget, Groups pool,
             AgreedStop& stop) {
  Starts starts{.pool = std::move(pool)};
  Ramp ramp(problem, penalty, budget, starts.pool, stop);
  for (const double share : policy::lasso_shares) {
    starts.solutions.push_back(ramp.run(k, share));
    starts.pool = united(starts.pool, starts.solutions.back().groups);
    if (starts.solutions.size() == budget.lasso_starts || stop.stopped()) break;
  }
  starts.pool = united(starts.pool, ramp.set());
  return starts;
}

Solution solve_net(Problem& problem, const Groups& set, const Penalty& penalty, AgreedStop& stop) {
  const RampBudget budget;
  Solution solution = Ramp(problem, penalty, budget, set, stop).run_convex();
  problem.evaluate(solution, penalty);
  return solution;
}

Groups first_groups(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop) {
  if (!problem.data().input.splitting || k == 0 || stop.stopped()) return {};
  // The rest are better chosen once these have been fitted in full.
  k = std::min((k + 1) / 2, policy::most_first_groups);
  const Problem::Probe probe{&problem.base(), 2 * k + policy::spare_groups, penalty};
  const Quadratic model = along_steepest_directions(problem, problem.screen({&probe, 1}).front());
  KyFanProblem terms(model, {}, ramp_form(stop.options()));
  const SolveSettings settings = ramp_settings(stop.options(), false);
  double lambda = policy::lasso_shares.front() * terms.largest_lambda();
  Vector x = model.centre;
  for (int round = 0; round <= policy::ramp_doublings; ++round) {
    const SolveOutcome outcome = terms.solve(x, round == 0 ? 0 : k, lambda, settings, stop);
    if (stop.stopped()) return {};
    note_outcome(outcome, settings, stop);
    Groups groups = model.collect(x).groups;
    if (groups.size() <= k) return groups;
    if (round > 0) lambda *= 2;
  }
  return {};
}

}  // namespace foursplit::detail::regression
