#include "completion/averaging/average.hpp"

#include <cmath>

#include "completion/averaging/policy.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::trial;

bool validates_better(const HeldOutErrors& average, const HeldOutErrors& convex, bool rank_is_chosen) {
  double squares = 0;
  double weight = 0;
  for (std::size_t e = 0; e < average.size(); ++e) {
    const double loss = static_cast<double>(average[e].weight) *
                        (average[e].error * average[e].error - convex[e].error * convex[e].error);
    squares += loss * loss;
    weight += average[e].weight;
  }
  const double standard_error = std::sqrt(squares) / weight;
  const double margin = rank_is_chosen
                            ? -lead_over_chosen_rank * standard_error
                            : std::min(handicap * standard_error, most_handicap * mean_square(convex));
  return mean_square(average) <= mean_square(convex) + margin;
}

std::unique_ptr<Averager> make_averager(const Setup& setup, const Both<LineFeatures>& features,
                                        const LowRankProblem<float>& problem, Solution<float> start,
                                        double error_variance) {
  const auto [rows, columns] = problem.shape();
  const bool is_narrow = columns <= std::min({policy::mixtures::most_columns, setup.most_stored_rank,
                                              rows / policy::mixtures::least_rows_per_column});
  if (is_table(setup) && is_narrow && features[by_row].count + features[by_column].count == 0)
    return make_table_averager(setup, problem, start);
  return make_factor_averager(setup, features, problem, std::move(start), error_variance);
}

}  // namespace

Averaged average(const Setup& setup, const Both<LineFeatures>& features, Fit& convex, Monitor& monitor) {
  const std::optional<std::int64_t> sweeps = setup.options.average;
  std::optional<Solution<float>> start = std::exchange(convex.searched, std::nullopt);
  if (!start && !sweeps && !monitor.stop_reason()) start = fit_without_first_part(setup, convex, monitor);
  Averaged result;
  HeldOutErrors convex_errors;
  if (start) convex_errors = held_out_errors(setup, *start);
  if (!convex_errors.empty()) result.convex_error = std::sqrt(mean_square(convex_errors));
  const auto keep_convex = [&] {
    result.spread = measure_spread(setup, convex_errors, {}, {});
    return std::move(result);
  };
  const bool is_worth_trying = convex_errors.size() >= least_held_out && result.convex_error > least_error;
  if (sweeps == 0 || (!sweeps && !is_worth_trying) || monitor.stop_reason()) return keep_convex();

  std::unique_ptr<Averager> averager;
  Average trial;
  {
    const LowRankProblem<float> problem = problem_without(setup, 0);
    const double variance = mean_square(start ? convex_errors : held_out_errors(setup, convex.solution));
    if (!start) start = convex.solution;
    averager = make_averager(setup, features, problem, std::move(*start), variance);
    trial = averager->try_out(problem, monitor);
  }
  const HeldOutErrors errors = held_out_errors(setup, trial.solution);
  if (!errors.empty()) result.average_error = std::sqrt(mean_square(errors));
  // A trial that was cut short must prove itself, whatever the options say.
  const bool is_judged = !sweeps || monitor.stop_reason();
  if (is_judged &&
      (convex_errors.empty() || !validates_better(errors, convex_errors, setup.settings.rank_is_chosen)))
    return keep_convex();

  convex.solution = {};
  const LowRankProblem<float> problem(setup.data, setup.units, setup.form, [](Index, Index) { return true; });
  result.planned_sweeps = sweeps.value_or(averager->default_sweeps());
  result.average = averager->finish(problem, std::move(trial.solution), result.planned_sweeps, monitor);
  result.spread = measure_spread(setup, errors, trial.variances, result.average->variances);
  return result;
}

}  // namespace foursplit::detail::completion
