#include "regression/selection/candidates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/elastic_net.hpp"
#include "regression/search/trim.hpp"
#include "regression/selection/path.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr double unknown_share = std::numeric_limits<double>::quiet_NaN();

/// 0 unless the targets are classes. With more columns than rows any classes can be separated.
double least_shrinkage_unit(const Problem& whole) {
  if (whole.data().input.classes == 0) return 0;
  const bool is_wide = static_cast<double>(whole.design().usable_groups().size()) > whole.design().samples();
  return (is_wide ? policy::wide_shrinkage_factor : 1) * whole.penalty_unit();
}

/// The slope that noise reaches grows with the root of the number of rows, and so does the best l1.
Penalty in_fold(const Validation& validation, const Problem& training, const Penalty& penalty) {
  const Problem& whole = validation.whole();
  if (whole.data().options.l1) return penalty;
  return {penalty.ridge, penalty.l1 * std::sqrt(training.total_weight() / whole.total_weight())};
}

/// The candidate whose model in each fold `fit` makes of that of `from`. Nothing, once stopped.
std::optional<Candidate> derive(
    Validation& validation, const Candidate& from, const Penalty& penalty,
    FunctionRef<Solution(Problem&, const Solution&, const Penalty&, AgreedStop&)> fit) {
  std::vector<Candidate> fitted =
      validation.measure([&](std::size_t fold, Problem& training, AgreedStop& stop) {
        return std::vector{fit(training, from.solutions[fold], in_fold(validation, training, penalty), stop)};
      });
  if (fitted.empty()) return std::nullopt;
  fitted.front().penalty = penalty;
  return std::move(fitted.front());
}

}  // namespace

std::vector<Candidate> grow_subsets(Validation& validation, const Candidate& from, std::size_t k) {
  validation.share_pass(from,
                        [&](const Problem& training) { return stride_needs_pass(training, from.k, k); });
  std::vector<Candidate> grown =
      validation.measure([&](std::size_t fold, Problem& training, AgreedStop& stop) {
        return grow_path(training, from.solutions[fold], in_fold(validation, training, from.penalty), from.k,
                         k, stop);
      });
  for (std::size_t i = 0; i < grown.size(); ++i) {
    grown[i].family = from.family;
    grown[i].k = k + 1 - grown.size() + i;
    grown[i].penalty = from.penalty;
  }
  return grown;
}

Survey::Survey(Problem& whole, Validation& validation, std::size_t max_k, double most_groups)
    : whole_(whole),
      validation_(validation),
      scale_(whole),
      max_k_(max_k),
      most_groups_(most_groups),
      origin_(validation.null()),
      path_{.last = &origin_, .best_error = origin_.error.mean} {
  origin_.penalty = scale_.penalty(policy::subset_ridge * least_shrinkage_unit(whole), 0);
  run_subsets(true);
  if (candidates_.empty()) return;
  try_nets();
  run_subsets(false);
  refine();
  if (best().groups > most_groups) add_trimmed(best(), static_cast<std::size_t>(most_groups), best().family);
}

bool Survey::is_at_edge() const {
  if (whole_.data().options.max_k && best().groups > static_cast<double>(max_k_)) return true;
  return !path_.is_full && 10 * path_.best_k > 9 * max_k_ && errors().is_in_reach(path_.best_error);
}

const Candidate& Survey::add(Candidate candidate) { return candidates_.emplace_back(std::move(candidate)); }

const Candidate& Survey::best() const {
  if (candidates_.empty()) return validation_.null();
  return *std::ranges::min_element(candidates_, {}, [](const Candidate& one) { return one.error.mean; });
}

/// False once stopped.
bool Survey::extend() {
  const Candidate& from = *path_.last;
  const std::size_t k = next_path_size(whole_, from.k, max_k_);
  validation_.stop().monitor().progress(fmt::format("cross-validating up to {} features", k), unknown_share);
  std::vector<Candidate> grown = grow_subsets(validation_, from, k);
  if (grown.empty()) return false;
  // A gain counts once it has added up to a part of what the rule would give away.
  const double margin = errors().tolerance() / 4;
  for (Candidate& candidate : grown) {
    path_.last = &add(std::move(candidate));
    if (!(path_.last->error.mean < path_.best_error - margin)) continue;
    path_.best_error = path_.last->error.mean;
    path_.best_k = path_.last->k;
    path_.best_columns = path_.last->columns;
  }
  path_.last_fall = from.error.mean - path_.last->error.mean;
  const auto stride = static_cast<double>(k - from.k);
  path_.pace_before = std::exchange(path_.pace, path_.last_fall / stride);
  path_.is_full = path_.last->groups <= from.groups + stride / 8;
  return true;
}

bool Survey::has_turned() const {
  // With no nets to fall back on, a flat start must not end the path.
  if (whole_.data().options.l1 && path_.last->k < policy::cheap_subset_size) return false;
  const double end = policy::subset_overrun * static_cast<double>(path_.best_k) + policy::subset_patience;
  // Wide groups make each size dear, and say more than single features do.
  const double most_columns = policy::subset_overrun * path_.best_columns + policy::largest_validated_set;
  return static_cast<double>(path_.last->k) >= end ||
         (path_.last->k > path_.best_k + 1 && path_.last->columns > most_columns);
}

/// With `may_pause` it leaves the dear sizes for later, unless its error is falling steeply.
void Survey::run_subsets(bool may_pause) {
  while (path_.last->k < max_k_ && !path_.is_full && !has_turned()) {
    const double error = path_.last->error.mean;
    if (path_.last->k >= policy::cheap_subset_size) {
      if (may_pause && path_.last_fall < policy::steep_fall * error) return;
      // Its gains dwindle, so it does no better than at its recent pace, up to near the best model's size.
      const double room = std::min(policy::subset_hope * (best().groups - path_.last->groups),
                                   static_cast<double>(max_k_ - path_.last->k));
      const double hope = error - std::max({path_.pace, path_.pace_before, 0.0}) * std::max(room, 0.0);
      if (!errors().is_in_reach(hope)) return;
    }
    if (!extend()) return;
  }
}

/// Halves the gap that a path of subsets left below this size. False if there is none worth a fit.
bool Survey::fill_below(const Candidate& candidate) {
  const Candidate* below = &origin_;
  for (const Candidate& other : candidates_) {
    if (other.family == candidate.family && below->k < other.k && other.k < candidate.k) below = &other;
  }
  if (candidate.k - below->k <= 1 + candidate.k / policy::size_resolution) return false;
  std::vector<Candidate> grown = grow_subsets(validation_, *below, (below->k + candidate.k) / 2);
  for (Candidate& one : grown) add(std::move(one));
  return !grown.empty();
}

/// Closes in on the size of least error, from both sides.
void Survey::refine() {
  const Candidate* least = path_.last;
  for (bool has_gaps = true; has_gaps;) {
    for (const Candidate& other : candidates_) {
      if (other.family == least->family && other.error.mean < least->error.mean) least = &other;
    }
    if (!(errors().lag(least->error.mean) < policy::hopeless_lag)) return;
    const Candidate* above = path_.last;
    for (const Candidate& other : candidates_) {
      if (other.family == least->family && least->k < other.k && other.k < above->k) above = &other;
    }
    // A size between two others is seldom much better than both, but for a planted one.
    const bool is_sharp = above->error.mean > least->error.mean - errors().tolerance();
    has_gaps = is_sharp && (fill_below(*least) || fill_below(*above));
  }
  // A feature that a fold found late may serve a smaller model better than those it had then.
  trim_while_it_gains(*least);
}

const Candidate* Survey::add_trimmed(const Candidate& from, std::size_t k, std::size_t family) {
  const auto fit = [&](Problem& training, const Solution& start, const Penalty& penalty, AgreedStop& stop) {
    return trim(training, start, k, penalty, 2 * fold_accuracy(training), stop).solution;
  };
  std::optional<Candidate> trimmed = derive(validation_, from, from.penalty, fit);
  if (!trimmed) return nullptr;
  trimmed->family = family;
  trimmed->k = k;
  return &add(std::move(*trimmed));
}

const Candidate& Survey::trim_while(const Candidate& from, FunctionRef<bool(const Candidate&)> passes) {
  const std::size_t step = from.penalty.l1 > 0 ? policy::net_trimming_step : policy::size_resolution;
  const auto size = static_cast<std::size_t>(std::lround(from.groups));
  const Candidate* last = &from;
  for (std::size_t k = size; k > 1 && (policy::most_trimming - 1) * k + policy::spare_groups > size;) {
    k -= 1 + k / step;
    const Candidate* next = add_trimmed(*last, k, from.family);
    if (next == nullptr || !passes(*next)) break;
    last = next;
  }
  return *last;
}

/// A lasso keeps noise out by shrinking everything. With less l1 and a limit on its size it may do both
/// better.
void Survey::relax(const Candidate& best_lasso) {
  const auto next = std::ranges::find_if(candidates_, [&](const Candidate& other) {
    return other.family == best_lasso.family && other.penalty.l1 < best_lasso.penalty.l1;
  });
  if (next == candidates_.end()) return;
  const Candidate* last = &*next;
  const Candidate* least = last;
  const std::size_t family = families_++;
  for (auto k = static_cast<std::size_t>(last->groups * 2 / 3); k > 1; k -= 1 + k / 4) {
    last = add_trimmed(*last, k, family);
    if (last == nullptr) return;
    if (errors().lag(last->error.mean) > errors().lag(least->error.mean) + policy::hopeless_lag) break;
    if (last->error.mean < least->error.mean) least = last;
  }
  if (least == &best() && path_.last->k < least->k && least->k <= max_k_) unshrink(*least);
}

/// Where each feature explains little, growing a subset gains nothing at first, and this finds the large one.
void Survey::unshrink(const Candidate& from) {
  const auto fit = [](Problem& training, const Solution& start, const Penalty& penalty, AgreedStop& stop) {
    return minimise(training, start, penalty, 2 * fold_accuracy(training), stop).solution;
  };
  std::optional<Candidate> subset = derive(validation_, from, origin_.penalty, fit);
  if (!subset) return;
  subset->family = families_++;
  subset->k = from.k;
  if (errors().is_in_reach(add(std::move(*subset)).error.mean)) trim_while_it_gains(candidates_.back());
}

void Survey::trim_while_it_gains(const Candidate& from) {
  double error = from.error.mean;
  trim_while(from,
             [&](const Candidate& next) { return next.error.mean < std::exchange(error, next.error.mean); });
}

/// Lowers l1, and the ridge with it, until the error has stopped falling. Returns the best.
const Candidate* Survey::run_nets(const Candidate& start, double first_l1, double ridge_ratio) {
  const std::size_t family = families_++;
  const double least_l1 = policy::least_class_l1 * least_shrinkage_unit(whole_);
  const Candidate* last = &start;
  const Candidate* least = nullptr;
  std::size_t idle = 0;
  for (std::size_t step = 0; step < policy::path_length; ++step) {
    const std::size_t steps = step + step - std::min(step, policy::short_path_steps);
    const double l1 = std::max(first_l1 * std::pow(policy::path_ratio, static_cast<double>(steps)), least_l1);
    validation_.stop().monitor().progress("cross-validating the shrinkage", unknown_share);
    const double before = last->error.mean;
    validation_.share_pass(*last, [](const Problem& training) { return !budget_for(training, 1).sees_all; });
    std::optional<Candidate> next = derive(
        validation_, *last, scale_.penalty(ridge_ratio * scale_.ridge_like(l1), l1), std::ref(follow_net));
    if (!next) break;
    next->family = family;
    last = &add(std::move(*next));
    const ErrorScale scale = errors();
    const bool gains = least == nullptr || last->error.mean < least->error.mean - scale.tolerance() / 4;
    if (gains) least = last;
    idle = gains ? 0 : idle + 1;
    // Its gains dwindle, and it is far behind a much smaller model.
    const double hope = last->error.mean - 2 * (before - last->error.mean);
    if (step > 0 && last->groups > 2 * best().groups && !scale.is_in_reach(hope)) break;
    const double rise = scale.lag(last->error.mean) - scale.lag(least->error.mean);
    if (idle >= policy::path_patience || rise > policy::hopeless_lag || last->groups > most_groups_ ||
        l1 == least_l1)
      break;
  }
  return least;
}

/// Whether the kind of shrinkage could hardly matter to a model like this.
bool Survey::has_ample_rows(const Candidate& lasso) const {
  const double coefficients = lasso.columns * static_cast<double>(whole_.layout().outputs());
  const double rows = 2 * (errors().lag(lasso.error.mean) - errors().lag(0));
  return rows > policy::ample_rows * coefficients &&
         scale_.ridge_like(lasso.penalty.l1) < policy::slight_ridge * scale_.curvature();
}

void Survey::try_nets() {
  const RegressionOptions& options = whole_.data().options;
  const double left = best().error.mean / validation_.null().error.mean;
  if (options.l1 || !(left > 1e-12) || !(scale_.largest_l1() > 0)) return;
  // Above what the noise that is left would reach, l1 only adds bias to a subset.
  const double top = std::min(0.95 * scale_.largest_l1(), scale_.noise_l1() * std::sqrt(std::min(left, 1.0)));
  const Candidate* start = &best();
  double first_l1 = top;
  for (const double ratio : policy::net_ridge_ratios) {
    start = run_nets(*start, first_l1, ratio);
    if (start == nullptr) return;
    const bool is_ample = ratio == 0 && has_ample_rows(*start);
    if (is_ample || !errors().is_in_reach(start->error.mean)) return;
    if (ratio == 0) relax(*start);
    if (options.ridge || !errors().is_in_reach(start->error.mean)) return;
    // With more ridge, the best l1 is no larger.
    first_l1 = std::min(top, start->penalty.l1 / policy::path_ratio);
  }
}

}  // namespace foursplit::detail::regression
