#include "completion/choices/search.hpp"

#include <fmt/format.h>

#include <cmath>

#include "completion/choices/blend_search.hpp"
#include "completion/choices/gram.hpp"
#include "completion/choices/low_rank_search.hpp"
#include "completion/choices/policy.hpp"
#include "completion/fit/dense.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {
namespace {

constexpr Blend neighbours_alone = {0, 1, 0};
constexpr Blend popularity_alone = {0, 0, 1};

/// Three digits say all that the search knows, and can be typed again.
double rounded(double value) { return std::stod(fmt::format("{:.3g}", value)); }

/// With a given λ the model is the low-rank one, unless more is asked for.
void settle_parts(CompletionOptions& options) {
  const bool asks_more = options.auto_blend || options.auto_neighbours ||
                         options.neighbours.value_or(0) > 0 || options.neighbour_ridge;
  if (options.lambda && options.blend.empty() && !asks_more) options.blend = {1, 0, 0};
  if (!options.blend.empty() && options.blend[1] == 0) options.neighbours = 0;
  if (!options.neighbours) options.neighbours = policy::choices::neighbours;
  options.auto_blend = options.auto_neighbours = false;
}

void limit_rank_beside_neighbours(Setup& setup) {
  CompletionOptions& options = setup.options;
  // Whoever gives this very limit repeats such a fit.
  const bool is_limited = (setup.may_lower_rank && !options.lambda) ||
                          setup.settings.max_rank == policy::choices::rank_beside_neighbours;
  if (!is_limited || *options.neighbours == 0 || needs_dense(options.run)) return;
  setup.settings.rank_is_chosen = true;
  setup.settings.max_rank = std::min(setup.settings.max_rank, policy::choices::rank_beside_neighbours);
  options.max_rank = static_cast<std::int64_t>(setup.settings.max_rank);
}

/// The NDCG of popularity alone over the folds' rows, who cost little to rank since all share one order.
double popularity_ndcg(const ChoiceFold& fold, double half_life) {
  const std::vector<Index> order = by_falling_score(popularity_of(fold.log, half_life));
  double sum = 0;
  for (std::size_t r = 0; r < fold.rows.size(); ++r) {
    const auto list = first_unseen(order, fold.log.pairs.rows[fold.rows[r]], policy::choices::smooth_top);
    sum += ranking_quality(list, fold.wanted[r], policy::choices::smooth_top).ndcg;
  }
  return sum;
}

/// Halves from four times the log's span down, and takes the best of the scores smoothed over their
/// neighbours.
double search_half_life(const ChoiceFold& fold, double span) {
  constexpr std::size_t trials = 14;
  const auto half_life = [span](std::size_t trial) {
    return std::ldexp(4 * std::max(span, 1e-3), -static_cast<int>(trial));
  };
  std::vector<double> scores(trials);
  parallel_for(trials, [&](std::size_t trial, std::size_t /*thread*/) {
    scores[trial] = popularity_ndcg(fold, half_life(trial));
  });
  const auto smoothed = [&](std::size_t trial) {
    return scores[trial > 0 ? trial - 1 : 0] + 2 * scores[trial] + scores[std::min(trial + 1, trials - 1)];
  };
  std::size_t best = 0;
  for (std::size_t trial = 1; trial < trials; ++trial) {
    if (smoothed(trial) > smoothed(best)) best = trial;
  }
  return rounded(half_life(best));
}

/// Walks from the first ridge for as long as that gains plainly, and leaves the folds with the best one's
/// weights.
double search_ridge(std::vector<ChoiceFold>& folds, const CompletionOptions& options,
                    const Monitor& monitor) {
  std::vector<Gram> grams;
  grams.reserve(folds.size());
  for (const ChoiceFold& fold : folds)
    grams.emplace_back(fold.log.pairs.rows, fold.strengths, fold.log.pairs.columns, *options.neighbours,
                       monitor);
  double best = 0;
  RowScores best_scores;
  bool has_fallen = false;
  std::vector<Neighbours> best_weights(folds.size());
  const auto attempt = [&](double ridge) {
    monitor.progress("choosing the neighbours' ridge", std::nan(""));
    for (std::size_t f = 0; f < folds.size(); ++f)
      folds[f].parts.neighbours = regress_on_neighbours(grams[f], ridge, monitor);
    if (best > 0 && monitor.stop_reason()) return false;
    rank_fewer_if_stopped(folds, monitor);
    RowScores scores = rank_held_out(folds, neighbours_alone, policy::choices::smooth_top);
    has_fallen = best > 0 && best_scores.beats(scores, 1);
    if (best > 0 && !scores.beats(best_scores, 1)) return false;
    best = ridge;
    best_scores = std::move(scores);
    for (std::size_t f = 0; f < folds.size(); ++f) std::swap(best_weights[f], folds[f].parts.neighbours);
    return true;
  };
  const auto walk = [&](double factor) {
    for (int moves = 0; moves < policy::choices::most_ridge_moves && !monitor.stop_reason(); ++moves) {
      if (!attempt(rounded(best * factor))) return;
    }
  };
  attempt(options.neighbour_ridge.value_or(policy::choices::first_ridge));
  if (!options.neighbour_ridge) walk(policy::choices::ridge_factor);
  // The score has one broad peak, which is near if the step up changed little.
  if (has_fallen && best == policy::choices::first_ridge) walk(1 / policy::choices::ridge_factor);
  for (std::size_t f = 0; f < folds.size(); ++f) folds[f].parts.neighbours = std::move(best_weights[f]);
  return best;
}

void review_blend(const std::vector<ChoiceFold>& folds, const Blend& blend, ChoiceSearch& result) {
  const RowScores popular = rank_held_out(folds, popularity_alone, policy::choices::top);
  const RowScores blended = rank_held_out(folds, blend, policy::choices::top);
  if (blended.values.empty()) return;
  result.ndcg = {popular.mean(), blended.mean()};

  // The blend was chosen on these very choices, so a small gain may be luck.
  if (blended.beats(popular, 2)) return;
  result.warnings.push_back(
      fmt::format("on held-out choices this model ranks no better than popularity alone (NDCG@10 {:.3g} "
                  "against {:.3g}): a row's history says little of its next choice",
                  blended.mean(), popular.mean()));
}

}  // namespace

ChoiceSearch search_choices(ChoiceLog& log, const Period& period, Setup& setup, Monitor& monitor) {
  CompletionOptions& options = setup.options;
  const bool keeps_neighbours = options.neighbours.value_or(0) > 0 || options.neighbour_ridge;
  settle_parts(options);
  limit_rank_beside_neighbours(setup);
  const bool open_blend = options.blend.empty();
  const bool open_ridge = *options.neighbours > 0 && !options.neighbour_ridge;
  const bool open_penalties = !options.lambda || !options.unobserved_weight;
  const bool open_half_life = log.has_times() && !options.half_life;
  ChoiceSearch result;
  if (!open_blend && !open_ridge && !open_penalties && !open_half_life) return result;

  std::vector<ChoiceFold> folds = hold_out_choices(log, setup.settings.seed);
  log.first_ages = Buffer<float>();
  if (open_half_life) options.half_life = search_half_life(folds[0], period.days());
  for (ChoiceFold& fold : folds) {
    fold.parts = {{}, popularity_of(fold.log, options.half_life), trends_of(fold.log, options.half_life)};
    if (options.half_life) fade_weights(fold.log, *options.half_life);
    fold.strengths = strengths_of(fold.log.pairs);
    fold.log.ages = Buffer<float>();
  }
  if (open_penalties || open_blend) {
    const Penalties penalties = search_low_rank(folds, setup, monitor, result.curve);
    options.lambda = options.lambda.value_or(penalties.lambda);
    options.unobserved_weight = penalties.unobserved_weight;
    if (!open_penalties) result.curve = {};
  }
  if (open_blend && monitor.stop_reason()) options.neighbours = 0;
  if (*options.neighbours > 0) options.neighbour_ridge = search_ridge(folds, options, monitor);
  if (open_blend) {
    monitor.progress("choosing the blend", std::nan(""));
    rank_fewer_if_stopped(folds, monitor);
    const Blend blend = search_blend(folds, keeps_neighbours);
    options.blend = {rounded(blend.low_rank), rounded(blend.neighbours), rounded(blend.popularity)};
    if (blend.neighbours == 0) options.neighbours = 0;
  }
  if (open_penalties || open_blend) {
    if (!monitor.stop_reason()) review_blend(folds, blend_of(options), result);
    result.solution = std::move(folds[0].solution);
  }
  if (*options.neighbours == 0) options.neighbour_ridge = std::nullopt;
  if (options.neighbour_ridge) result.neighbours = std::move(folds[0].parts.neighbours);
  return result;
}

}  // namespace foursplit::detail::completion
