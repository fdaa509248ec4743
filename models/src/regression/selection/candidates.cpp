#include "regression/selection/candidates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/policy.hpp"
#include "regression/search/elastic_net.hpp"
#include "regression/selection/path.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr double unknown_share = std::numeric_limits<double>::quiet_NaN();

}  // namespace

std::vector<Candidate> grow_subsets(Validation& validation, const Candidate& from, std::size_t k) {
  std::vector<Candidate> grown =
      validation.measure([&](std::size_t fold, Problem& training, AgreedStop& stop) {
        return grow_path(training, from.solutions[fold], from.penalty, from.k, k, stop);
      });
  for (std::size_t i = 0; i < grown.size(); ++i) {
    grown[i].family = from.family;
    grown[i].k = k + 1 - grown.size() + i;
    grown[i].penalty = from.penalty;
  }
  return grown;
}

std::optional<Candidate> fit_nets(Validation& validation, const Candidate& from, const Penalty& penalty) {
  std::vector<Candidate> fitted =
      validation.measure([&](std::size_t fold, Problem& training, AgreedStop& stop) {
        return std::vector{follow_net(training, from.solutions[fold], penalty, stop)};
      });
  if (fitted.empty()) return std::nullopt;
  fitted.front().penalty = penalty;
  return std::move(fitted.front());
}

Survey::Survey(Problem& whole, Validation& validation, std::size_t max_k, double most_groups)
    : whole_(whole), validation_(validation), scale_(whole), max_k_(max_k), most_groups_(most_groups) {
  SubsetPath& plain = start_subsets(scale_.penalty(0, 0));
  run_subsets(plain, 0, true);
  if (candidates_.empty()) return;
  try_nets();
  run_subsets(plain, 0, false);
  refine(plain);
}

std::size_t Survey::searched() const {
  std::size_t largest = 1;
  for (const SubsetPath& path : paths_) largest = std::max(largest, path.last->k);
  return largest;
}

bool Survey::is_at_edge() const {
  return std::ranges::any_of(paths_, [&](const SubsetPath& path) {
    return !path.is_full && 10 * path.best_k > 9 * max_k_ && errors().is_in_reach(path.best_error);
  });
}

const Candidate& Survey::add(Candidate candidate) { return candidates_.emplace_back(std::move(candidate)); }

const Candidate& Survey::best() const {
  if (candidates_.empty()) return validation_.null();
  return *std::ranges::min_element(candidates_, {}, [](const Candidate& one) { return one.error.mean; });
}

Survey::SubsetPath& Survey::start_subsets(const Penalty& penalty) {
  Candidate& origin = origins_.emplace_back(validation_.null());
  origin.family = families_++;
  origin.penalty = penalty;
  return paths_.emplace_back(SubsetPath{.last = &origin, .best_error = origin.error.mean});
}

/// False once stopped.
bool Survey::extend(SubsetPath& path) {
  const Candidate& from = *path.last;
  const std::size_t k = next_path_size(whole_, from.k, max_k_);
  validation_.stop().monitor().progress(fmt::format("cross-validating up to {} features", k), unknown_share);
  std::vector<Candidate> grown = grow_subsets(validation_, from, k);
  if (grown.empty()) return false;
  // A gain counts once it has added up to a part of what the rule would give away.
  const double margin = errors().tolerance() / 4;
  for (Candidate& candidate : grown) {
    path.last = &add(std::move(candidate));
    if (!(path.last->error.mean < path.best_error - margin)) continue;
    path.best_error = path.last->error.mean;
    path.best_k = path.last->k;
  }
  path.last_fall = from.error.mean - path.last->error.mean;
  path.stride = static_cast<double>(k - from.k);
  path.is_full = path.last->groups <= from.groups + path.stride / 8;
  return true;
}

bool Survey::has_turned(const SubsetPath& path) const {
  const double end = policy::subset_overrun * static_cast<double>(path.best_k) + policy::subset_patience;
  return static_cast<double>(path.last->k) >= end;
}

/// With `may_pause` it leaves the dear sizes for later, unless its error is falling steeply.
void Survey::run_subsets(SubsetPath& path, std::size_t least_size, bool may_pause) {
  while (path.last->k < max_k_ && !path.is_full && (path.last->k < least_size || !has_turned(path))) {
    const double error = path.last->error.mean;
    if (path.last->k >= policy::cheap_subset_size) {
      if (may_pause && path.last_fall < policy::steep_fall * error) return;
      // A path's gains dwindle, so it does no better than at its last pace, up to the size of the best model.
      const double room = std::min(best().groups, static_cast<double>(max_k_)) - path.last->groups;
      const double hope = error - std::max(path.last_fall, 0.0) / path.stride * std::max(room, 0.0) / 2;
      if (!errors().is_in_reach(hope)) return;
    }
    if (!extend(path)) return;
  }
}

bool Survey::fill_below(const Candidate& candidate) {
  if (candidate.k == 0) return false;
  const Candidate* below = &*std::ranges::find(origins_, candidate.family, &Candidate::family);
  for (const Candidate& other : candidates_) {
    if (other.family == candidate.family && below->k < other.k && other.k < candidate.k) below = &other;
  }
  if (candidate.k - below->k <= 1 + candidate.k / policy::size_resolution) return false;
  std::vector<Candidate> grown = grow_subsets(validation_, *below, (below->k + candidate.k) / 2);
  for (Candidate& one : grown) add(std::move(one));
  return !grown.empty();
}

/// Closes in on the size of least error, from both sides.
void Survey::refine(const SubsetPath& path) {
  for (bool has_gaps = true; has_gaps;) {
    const Candidate* least = path.last;
    for (const Candidate& other : candidates_) {
      if (other.family == least->family && other.error.mean < least->error.mean) least = &other;
    }
    const Candidate* above = path.last;
    for (const Candidate& other : candidates_) {
      if (other.family == least->family && least->k < other.k && other.k < above->k) above = &other;
    }
    // A size between two others is seldom much better than both, but for a planted one.
    const bool is_sharp = errors().lag(least->error.mean) < policy::hopeless_lag &&
                          above->error.mean > least->error.mean - errors().tolerance();
    has_gaps = is_sharp && (fill_below(*least) || fill_below(*above));
  }
}

/// Follows penalty_at(1), penalty_at(ratio) and so on until the error has stopped falling. Returns the best.
const Candidate* Survey::run_nets(const Candidate& start, FunctionRef<Penalty(double)> penalty_at,
                                  double ratio) {
  const std::size_t family = families_++;
  const Candidate* last = &start;
  const Candidate* least = nullptr;
  std::size_t idle = 0;
  for (std::size_t step = 0; step < policy::path_length; ++step) {
    const Penalty penalty = penalty_at(std::pow(ratio, static_cast<double>(step)));
    validation_.stop().monitor().progress("cross-validating the shrinkage", unknown_share);
    std::optional<Candidate> next = fit_nets(validation_, *last, penalty);
    if (!next) break;
    next->family = family;
    last = &add(std::move(*next));
    const ErrorScale scale = errors();
    const bool gains = least == nullptr || last->error.mean < least->error.mean - scale.tolerance() / 4;
    if (gains) least = last;
    idle = gains ? 0 : idle + 1;
    const double rise = scale.lag(last->error.mean) - scale.lag(least->error.mean);
    if (idle >= policy::path_patience || rise > policy::hopeless_lag || last->groups > most_groups_) break;
  }
  return least;
}

void Survey::try_nets() {
  const RegressionOptions& options = whole_.data().options;
  const double left = best().error.mean / validation_.null().error.mean;
  if (!(left > 1e-12) || !(scale_.largest_l1() > 0)) return;
  // Above what the noise that is left would reach, l1 only adds bias to a subset.
  const double top = std::min(0.95 * scale_.largest_l1(), scale_.noise_l1() * std::sqrt(std::min(left, 1.0)));
  const Candidate* start = &best();
  for (const double ratio : policy::net_ridge_ratios) {
    if (options.l1 || (options.ridge && ratio > 0)) break;
    const auto penalty_at = [&](double share) {
      return scale_.penalty(ratio * scale_.ridge_like(share * top), share * top);
    };
    const Candidate* least = run_nets(*start, penalty_at, policy::path_ratio);
    if (least == nullptr || !errors().is_in_reach(least->error.mean)) return;
  }
}

}  // namespace foursplit::detail::regression
