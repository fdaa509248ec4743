#include "regression/selection/shrinkage.hpp"

#include <algorithm>
#include <cmath>

#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

double two_digits(double value) {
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

}  // namespace

PenaltyScale::PenaltyScale(Problem& problem)
    : options_(problem.data().options),
      given_(problem.given_penalty()),
      unit_(problem.penalty_unit()),
      largest_l1_(problem.steepest_slope()) {
  const double variance = typical_variance(problem);
  const auto groups = static_cast<double>(problem.design().usable_groups().size());
  const double noise = problem.slope_noise() * std::sqrt(variance);
  noise_l1_ = noise * std::sqrt(2 * std::log(groups + 2));
  curvature_ = variance * problem.base_curvature();
  ridge_per_l1_ = noise > 0 ? curvature_ / (noise * std::sqrt(problem.design().samples())) : 0;
}

Penalty PenaltyScale::penalty(double ridge, double l1) const {
  return {options_.ridge ? given_.ridge : std::max(given_.ridge, unit_ * two_digits(ridge / unit_)),
          options_.l1 ? given_.l1 : unit_ * two_digits(l1 / unit_)};
}

std::vector<Penalty> fixed_k_penalties(Problem& problem) {
  const RegressionOptions& options = problem.data().options;
  const PenaltyScale scale(problem);
  std::vector<Penalty> penalties = {problem.given_penalty()};
  if (options.tune_l1 && !options.l1) {
    for (const double share : policy::fixed_k_l1_shares)
      penalties.push_back(scale.penalty(0, share * scale.noise_l1()));
  }
  if (options.tune_ridge && !options.ridge) {
    for (const double share : policy::fixed_k_ridge_shares)
      penalties.push_back(scale.penalty(share * scale.curvature(), 0));
  }
  return penalties;
}

bool nearly_separates(const Problem& problem, double loss, std::size_t coefficients) {
  if (problem.data().input.classes == 0) return false;
  const double few_errors =
      policy::separated_deviance / 2 * problem.penalty_unit() * static_cast<double>(coefficients);
  return loss <
         std::clamp(few_errors, policy::separated_share * problem.base().loss, problem.base().loss / 2);
}

}  // namespace foursplit::detail::regression
