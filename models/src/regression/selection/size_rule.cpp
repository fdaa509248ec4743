#include "regression/selection/size_rule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>

#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

double least_error(const Candidates& candidates) {
  return std::ranges::min_element(candidates, {}, [](const Candidate& one) { return one.error.mean; })
      ->error.mean;
}

/// They add up to 1. A family's weight does not grow with the number of its members.
std::vector<double> likelihood_weights(const Candidates& candidates, const ErrorScale& scale) {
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
  const double of_explained = std::max(policy::tolerance_of_explained * (null - least), unit_ / 2);
  tolerance_ = std::min(policy::tolerance * size_of(least), of_explained) + floor;
}

bool ErrorScale::is_in_reach(double error) const {
  return error <= least_ + policy::hopeless_lag * unit_ + 2 * tolerance_;
}

SizeRule::SizeRule(const Validation& validation, const Candidates& candidates)
    : validation_(validation),
      candidates_(candidates),
      scale_(validation, least_error(candidates)),
      weights_(likelihood_weights(candidates, scale_)) {
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (!(weights_[i] > 0)) continue;
    const Vector predictions = validation.predictions(candidates[i]);
    consensus_.resize(predictions.size(), 0.0);
    combine(consensus_, 1, consensus_, weights_[i], predictions);
  }
}

double SizeRule::distance(std::size_t index) {
  distances_.resize(candidates_.size(), -1);
  if (distances_[index] >= 0) return distances_[index];
  const Problem& whole = validation_.whole();
  const Folds& folds = validation_.folds();
  const double loss = whole.loss()->loss_against(folds.scoring_weights(), consensus_,
                                                 validation_.predictions(candidates_[index]));
  return distances_[index] = std::max(2 * whole.data().sum(loss) / folds.scoring_weight(), 0.0);
}

const Candidate& SizeRule::choose(double most_groups) {
  const auto error = [&](std::size_t index) { return candidates_[index].error.mean; };
  std::vector<std::size_t> allowed;
  for (std::size_t i = 0; i < candidates_.size(); ++i) {
    if (candidates_[i].groups <= most_groups) allowed.push_back(i);
  }
  if (allowed.empty() || !(total(weights_) > 0)) return candidates_.front();
  const std::size_t best = std::ranges::min(allowed, {}, error);
  const ErrorScale among_allowed(validation_, error(best));
  std::erase_if(allowed, [&](std::size_t i) { return i != best && !among_allowed.is_in_reach(error(i)); });

  double closest = distance(best);
  for (const std::size_t i : allowed) {
    if (i < weights_.size() && weights_[i] > 0) closest = std::min(closest, distance(i));
  }
  std::ranges::stable_sort(allowed, {}, [&](std::size_t i) { return candidates_[i].columns; });
  const auto is_close = [&](std::size_t i) { return distance(i) <= closest + scale_.tolerance(); };
  const auto chosen = std::ranges::find_if(allowed, is_close);
  return candidates_[chosen == allowed.end() ? best : *chosen];
}

}  // namespace foursplit::detail::regression
