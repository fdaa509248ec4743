#include "completion/choices/fit.hpp"

#include <fmt/format.h>

#include <cmath>

#include "completion/choices/gram.hpp"
#include "completion/choices/policy.hpp"
#include "completion/choices/search.hpp"

namespace foursplit::detail::completion {
namespace {

/// A row that shares no column with another has an exact factor of 0, unless it earns a direction of its own.
/// The solver leaves rounding errors there, which would be ranked as tastes.
void clear_isolated(const Lines& rows, std::size_t columns, Solution<float>& solution) {
  const std::vector<Index> counts = count_columns(rows, columns);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto is_noise = [&](Index j) { return counts[j] == 1 && std::abs(solution.entry(i, j)) < 1e-3; };
    if (!std::ranges::all_of(rows[i], is_noise)) continue;
    std::fill_n(solution.factors[by_row][i], solution.rank(), 0.0F);
    for (const Index j : rows[i]) std::fill_n(solution.factors[by_column][j], solution.rank(), 0.0F);
  }
}

/// Those of the search stand in for weights that the monitor cuts short.
Neighbours fit_neighbours(const Observations& pairs, const CompletionOptions& options,
                          std::optional<Neighbours> searched, const Monitor& monitor) {
  if (searched && monitor.stop_reason()) return std::move(*searched);
  monitor.progress("regressing on neighbours", std::nan(""));
  const Gram gram(pairs.rows, strengths_of(pairs), pairs.columns, *options.neighbours, monitor);
  Neighbours fitted = regress_on_neighbours(gram, *options.neighbour_ridge, monitor);
  return searched && monitor.stop_reason() ? std::move(*searched) : std::move(fitted);
}

}  // namespace

Fit fit_choices(Observations& pairs, const Triplets& entries, Setup& setup,
                std::optional<Solution<float>> start, Monitor& monitor, ChoiceModel& model) {
  const Period period = period_of(entries.times);
  model.latest_time = period.end;
  ChoiceLog log = date_pairs(std::move(pairs), entries, model.latest_time);
  ChoiceSearch search = search_choices(log, period, setup, monitor);
  if (search.solution) start = std::move(search.solution);
  const CompletionOptions& options = setup.options;

  model.held_out_ndcg = std::move(search.ndcg);
  model.parts = {{}, popularity_of(log, options.half_life), trends_of(log, options.half_life)};
  if (options.half_life) fade_weights(log, *options.half_life);
  pairs = std::move(log.pairs);
  log = {};
  if (options.neighbour_ridge)
    model.parts.neighbours = fit_neighbours(pairs, options, std::exchange(search.neighbours, {}), monitor);
  Fit fit = tune_and_fit(setup, std::move(start), monitor);
  clear_isolated(pairs.rows, pairs.columns, fit.solution);
  // Only now, since the solve is when memory is scarcest.
  model.strengths = strengths_of(pairs);
  model.summarize_rows(pairs.rows);
  fit.curve = std::move(search.curve);
  fit.warnings.insert(fit.warnings.end(), search.warnings.begin(), search.warnings.end());
  if (period.later > 0) {
    fit.warnings.push_back(
        fmt::format("{}: {} of {} times lie far after all the others, and count as the latest of those",
                    entries.source, period.later, entries.times.size()));
  }
  return fit;
}

}  // namespace foursplit::detail::completion
