#include "regression/fitter/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "regression/fitter/climb.hpp"

namespace foursplit::detail::regression {
namespace {

using Track = Validation::Track;

constexpr double unknown_share = std::numeric_limits<double>::quiet_NaN();

/// To two digits, so that it is easy to give back, and the same whatever the order of the sums.
double rounded(double value) {
  if (!(value > 0)) return 0;
  const int exponent = static_cast<int>(std::floor(std::log10(value))) - 1;
  const double unit = std::pow(10.0, std::abs(exponent));
  // A little is added since round numbers times round factors end in 5.
  return exponent < 0 ? std::round(value * unit + 1e-6) / unit : std::round(value / unit + 1e-6) * unit;
}

/// The geometric mean of the columns' variances: 1 if they are standardised.
double typical_variance(const Problem& problem) {
  if (problem.data().options.standardize) return 1;
  double sum = 0;
  double count = 0;
  for (const Index column : problem.layout().columns(problem.design().usable_groups())) {
    if (problem.design().variance(column) == 0) continue;
    sum += std::log(problem.design().variance(column));
    ++count;
  }
  return count > 0 ? std::exp(sum / count) : 1;
}

struct Entry {
  std::size_t track = 0;
  std::size_t k = 0;
  Estimate error{.mean = std::numeric_limits<double>::infinity()};
};

Entry best_entry(const std::vector<Track>& tracks) {
  Entry best;
  const double rounding = 1e-13 * tracks.front().errors.at(0).mean;
  for (std::size_t track = 0; track < tracks.size(); ++track) {
    for (const auto& [k, error] : tracks[track].errors) {
      if (k > 0 && error.mean < best.error.mean * (1 - 1e-9) - rounding) best = {track, k, error};
    }
  }
  return best;
}

/// Errors this close to the best one nearly tie with it.
double near_tie(const std::vector<Track>& tracks, const Entry& best) {
  return std::min(0.5 * best.error.standard_error, 0.01 * best.error.mean) +
         1e-12 * tracks.front().errors.at(0).mean;
}

/// Whether a track could still beat the best, if it went on for a while as it has of late.
bool may_win(const std::vector<Track>& tracks, std::size_t index, std::size_t size, const Entry& best) {
  const Track& track = tracks[index];
  if (track.is_full) return false;
  if (size < 8 || (index == best.track && size < best.k + 4)) return true;
  const auto recent = std::prev(track.errors.upper_bound(size * 3 / 5));
  double lowest = recent->second.mean;
  for (auto entry = recent; entry != track.errors.end(); ++entry)
    lowest = std::min(lowest, entry->second.mean);
  const double pace = recent->second.mean - lowest;
  return lowest - 2 * pace < best.error.mean - near_tie(tracks, best) / 2;
}

Entry smallest_tie(const std::vector<Track>& tracks) {
  const Entry best = best_entry(tracks);
  const double limit = best.error.mean + near_tie(tracks, best);
  Entry chosen = best;
  for (std::size_t track = 0; track < tracks.size(); ++track) {
    for (const auto& [k, error] : tracks[track].errors) {
      if (k == 0 || k > chosen.k || error.mean > limit) continue;
      if (k < chosen.k || error.mean < chosen.error.mean * (1 - 1e-9)) chosen = {track, k, error};
    }
  }
  return chosen;
}

}  // namespace

Penalty given_penalty(const RegressionOptions& options) {
  // Separable classes, and levels with no counts, have no best fit without a ridge.
  const bool needs_ridge = options.loss == Loss::logistic || options.loss == Loss::poisson;
  return {options.ridge.value_or(needs_ridge ? 1e-3 : 0), options.l1.value_or(0)};
}

std::vector<Penalty> candidate_penalties(const Problem& problem) {
  const RegressionOptions& options = problem.data().options;
  const Penalty given = given_penalty(options);
  const double variance = typical_variance(problem);
  std::vector<Penalty> penalties = {given};
  if (!options.l1 && (!options.k || options.tune_l1)) {
    // The slope that the luckiest of the columns would reach if all of them were noise.
    const auto groups = static_cast<double>(problem.design().usable_groups().size());
    const double luck = problem.slope_noise() * std::sqrt(2 * variance * std::log(groups + 2));
    const std::vector<double> shares = problem.is_quadratic()
                                           ? std::vector{0.04, 0.1, 0.17, 0.25, 0.34, 0.44, 0.55, 0.7}
                                           : std::vector{0.1, 0.22, 0.36, 0.55};
    for (const double share : shares) penalties.push_back({given.ridge, rounded(share * luck)});
  }
  if (!options.ridge && (!options.k || options.tune_ridge)) {
    for (const double share : problem.is_quadratic() ? std::vector{0.03, 0.3} : std::vector{0.1}) {
      penalties.push_back({rounded(share * variance * problem.base_curvature()), given.l1});
    }
  }
  return penalties;
}

Choice choose_by_validation(const Problem& problem, Validation& validation, std::size_t max_k,
                            Control& control) {
  const std::vector<Track>& tracks = validation.tracks();
  std::vector<std::size_t> running(tracks.size());
  std::iota(running.begin(), running.end(), 0);
  std::size_t size = 0;
  while (size < max_k && !running.empty()) {
    const std::size_t next = std::min(leg_end(problem, size), max_k);
    control.monitor().progress(fmt::format("cross-validating up to {} features", next), unknown_share);
    validation.advance(running, size, next);
    if (control.stopped()) break;
    size = next;
    const Entry best = best_entry(tracks);
    std::erase_if(running, [&](std::size_t track) { return !may_win(tracks, track, size, best); });
  }
  if (size == 0) return {.penalty = tracks.front().penalty};

  // Bisects the gap that the legs left below the choice.
  Entry chosen = smallest_tie(tracks);
  while (!control.stopped()) {
    const std::size_t below = std::prev(tracks[chosen.track].errors.find(chosen.k))->first;
    if (chosen.k - below <= std::max<std::size_t>(1, chosen.k / 20)) break;
    validation.measure(chosen.track, (below + chosen.k) / 2);
    chosen = smallest_tie(tracks);
  }
  if (getenv("FS_DUMP")) {                                                   // DEBUG
    for (const Track& t : tracks) {                                          // DEBUG
      fmt::print(stderr, "ridge {} l1 {}:", t.penalty.ridge, t.penalty.l1);  // DEBUG
      for (const auto& [k, e] : t.errors)
        if (k < 8 || k % (k / 8) == 0 || !problem.is_quadratic())
          fmt::print(stderr, " {}:{:.4g}", k, e.mean);                           // DEBUG
      fmt::print(stderr, " se {}\n", t.errors.rbegin()->second.standard_error);  // DEBUG
    }  // DEBUG
  }  // DEBUG
  const bool at_edge = !running.empty() && size == max_k && 10 * best_entry(tracks).k > 9 * size;
  return {chosen.k, tracks[chosen.track].penalty, chosen.error, chosen.track, size, at_edge};
}

Choice choose_shrinkage(const Problem& problem, Validation& validation, std::size_t k, Control& control) {
  const std::vector<Track>& tracks = validation.tracks();
  std::vector<std::size_t> running(tracks.size());
  std::iota(running.begin(), running.end(), 0);
  const std::size_t last = std::min(k, problem.design().usable_groups().size());
  for (std::size_t size = 0; size < last && !running.empty() && !control.stopped();) {
    const std::size_t next = std::min(leg_end(problem, size), last);
    control.monitor().progress("choosing the shrinkage",
                               static_cast<double>(size) / static_cast<double>(last));
    validation.advance(running, size, next);
    std::erase_if(running, [&](std::size_t track) { return tracks[track].is_full; });
    size = next;
  }
  std::size_t best = 0;
  const auto error = [&](std::size_t track) { return tracks[track].errors.rbegin()->second; };
  for (std::size_t track = 1; track < tracks.size(); ++track) {
    if (error(track).mean < error(best).mean * (1 - 1e-9)) best = track;
  }
  return {k, tracks[best].penalty, error(best), best, k};
}

double ebic(const Problem& problem, const Solution& solution) {
  // Weights above 1 count as repeated rows; smaller ones only as relative.
  const double rows = std::max(problem.total_weight(), problem.design().samples());
  const double deviance = 2 * std::max(solution.loss, 1e-13 * problem.base().loss) / problem.total_weight();
  const Loss loss = problem.response()->loss();
  const bool has_scale = loss == Loss::squared || loss == Loss::huber;
  const double misfit =
      has_scale ? std::log(std::max(deviance, std::numeric_limits<double>::min())) : deviance;
  const std::size_t outputs = problem.layout().outputs();
  const auto nonzeros = static_cast<double>(std::ranges::count_if(std::span(solution.values).subspan(outputs),
                                                                  [](double value) { return value != 0; }));
  const double parameters = outputs == 1 ? nonzeros : nonzeros * (outputs - 1) / outputs;
  // 2γ log p, with γ rising from 0 at p = √n to 1 at p = n.
  const double log_groups = std::log(std::max<double>(problem.design().usable_groups().size(), 1));
  const double search_cost = 2 * std::clamp(2 * log_groups - std::log(rows), 0.0, log_groups);
  return rows * misfit + parameters * std::log(rows) +
         search_cost * static_cast<double>(solution.groups.size());
}

Choice choose_by_ebic(Problem& problem, const Penalty& penalty, std::size_t max_k, Control& control) {
  // Near as many features as rows, the fit is perfect and the criterion meaningless.
  const std::size_t limit =
      std::clamp<std::size_t>(static_cast<std::size_t>(problem.design().samples()) / 3, 1, max_k);
  Choice choice{.penalty = penalty, .searched = 0};
  Climber climber{penalty, problem.base()};
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t& size = choice.searched;
       size < std::min(limit, choice.k * 3 / 2 + 20) && !control.stopped();) {
    const std::size_t next =
        std::min(problem.is_quadratic() ? leg_end(problem, size) : size + 1 + size / 32, limit);
    control.monitor().progress(fmt::format("scoring up to {} features", next), unknown_share);
    const std::vector<Solution> solutions = climb(problem, {&climber, 1}, size, next, control).front();
    for (std::size_t i = 0; i < solutions.size(); ++i) {
      const double score = ebic(problem, solutions[i]);
      if (!(score < least - 1e-6)) continue;
      least = score;
      choice.k = next + 1 - solutions.size() + i;
    }
    climber.solution = solutions.back();
    size = next;
  }
  choice.at_edge = choice.k == max_k;
  return choice;
}

}  // namespace foursplit::detail::regression
