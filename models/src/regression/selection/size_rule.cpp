#include "regression/selection/size_rule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// Of those that are not too large, if there are any.
const Candidate& least_error(const Candidates& candidates, double most_groups) {
  return *std::ranges::min_element(candidates, {}, [&](const Candidate& one) {
    return std::pair(one.groups > most_groups, one.error.mean);
  });
}

/// They add up to 1. A family's weight does not grow with the number of its members.
std::vector<double> likelihood_weights(const Validation& validation, const Candidates& candidates) {
  const ErrorScale scale(validation,
                         least_error(candidates, std::numeric_limits<double>::infinity()).error.mean);
  std::map<std::size_t, double> members;
  for (const Candidate& candidate : candidates) ++members[candidate.family];
  std::vector<double> weights;
  for (const Candidate& candidate : candidates)
    weights.push_back(std::exp(-scale.lag(candidate.error.mean) / 2) / members[candidate.family]);
  const double least = policy::least_weight * std::ranges::max(weights);
  std::ranges::replace_if(weights, [&](double weight) { return !(weight >= least); }, 0.0);
  combine(weights, 1 / total(weights), weights, 0, weights);
  return weights;
}

}  // namespace

ErrorScale::ErrorScale(const Validation& validation, double least) : least_(least) {
  const Problem& whole = validation.whole();
  const double half_weight = whole.total_weight() / 2;
  const double null = validation.null().error.mean;
  const auto size_of = [&](double error) { return whole.size_of(error * half_weight) / half_weight; };
  // Exact fits differ by rounding alone.
  const double floor = std::max(1e-12 * size_of(null), 1e-15 * null) + std::numeric_limits<double>::min();
  unit_ = std::max(2 * whole.loss()->dispersion(std::max(least, floor)) / whole.design().samples(), floor);
  const double share =
      std::min(policy::tolerance * size_of(least), policy::tolerance_of_explained * (null - least));
  tolerance_ = std::max(share, policy::least_tolerance * unit_) + floor;
}

bool ErrorScale::is_in_reach(double error) const {
  return error <= least_ + policy::hopeless_lag * unit_ + 2 * tolerance_;
}

SizeRule::SizeRule(const Validation& validation, const Candidates& candidates, double most_groups)
    : validation_(validation),
      candidates_(candidates),
      most_groups_(most_groups),
      closest_(&least_error(candidates, most_groups)),
      scale_(validation, closest_->error.mean),
      consensus_(validation.whole().data().rows * validation.whole().layout().outputs(), 0.0) {
  const std::vector<double> weights = likelihood_weights(validation, candidates);
  // Predictions are dear, so as many as there is room for wait until the mean is known.
  const double values =
      validation.whole().design().samples() * static_cast<double>(validation.whole().layout().outputs());
  std::map<std::size_t, Vector> kept;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (!(weights[i] > 0)) continue;
    Vector predictions = validation.predictions(candidates[i]);
    combine(consensus_, 1, consensus_, weights[i], predictions);
    if (static_cast<double>(kept.size()) * values < policy::kept_row_values) kept[i] = std::move(predictions);
  }
  for (const auto& [i, predictions] : kept) distances_[&candidates[i]] = distance(predictions);
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Candidate& candidate = candidates[i];
    if (weights[i] > 0 && candidate.groups <= most_groups && distance(candidate) < distance(*closest_))
      closest_ = &candidate;
  }
}

double SizeRule::distance(const Vector& predictions) const {
  const Problem& whole = validation_.whole();
  const Folds& folds = validation_.folds();
  const double loss = whole.loss()->loss_against(folds.scoring_weights(), consensus_, predictions);
  return 2 * whole.data().sum(loss) / folds.scoring_weight();
}

double SizeRule::distance(const Candidate& candidate) {
  const auto [known, is_new] = distances_.try_emplace(&candidate);
  if (is_new) known->second = distance(validation_.predictions(candidate));
  return known->second;
}

bool SizeRule::is_close(const Candidate& candidate) {
  return candidate.groups <= most_groups_ && scale_.is_in_reach(candidate.error.mean) &&
         distance(candidate) <= distance(*closest_) + scale_.tolerance();
}

const Candidate& SizeRule::choose() {
  std::vector<const Candidate*> by_size;
  for (const Candidate& candidate : candidates_) {
    if (candidate.columns <= closest_->columns) by_size.push_back(&candidate);
  }
  std::ranges::stable_sort(by_size, {}, &Candidate::columns);
  const auto chosen = std::ranges::find_if(by_size, [&](const Candidate* one) { return is_close(*one); });
  return chosen == by_size.end() ? *closest_ : **chosen;
}

}  // namespace foursplit::detail::regression
