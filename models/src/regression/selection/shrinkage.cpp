#include "regression/selection/shrinkage.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail::regression {
namespace {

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

/// Shares of the slope that noise alone would reach, and of the curvature.
struct PenaltyGrid {
  std::vector<double> l1;
  std::vector<double> ridge;
};

/// The dearer a model is to fit, the fewer rungs.
PenaltyGrid grid_for(const Problem& problem) {
  const Layout& layout = problem.layout();
  const auto is_huge = [&](Index group) { return layout.members(group).size() * layout.outputs() > 400; };
  if (std::ranges::any_of(problem.design().usable_groups(), is_huge)) return {{0.08, 0.3}, {0.1}};
  if (!problem.is_quadratic()) return {{0.08, 0.17, 0.26, 0.37, 0.52}, {0.1}};
  return {{0.04, 0.1, 0.17, 0.25, 0.34, 0.44, 0.55, 0.7}, {0.03, 0.3}};
}

}  // namespace

std::vector<Penalty> candidate_penalties(const Problem& problem) {
  const RegressionOptions& options = problem.data().options;
  const Penalty given = given_penalty(options);
  const double variance = typical_variance(problem);
  const PenaltyGrid grid = grid_for(problem);
  std::vector<Penalty> penalties = {given};
  if (!options.l1 && (!options.k || options.tune_l1)) {
    // The slope that the luckiest of the columns would reach if all of them were noise.
    const auto groups = static_cast<double>(problem.design().usable_groups().size());
    const double luck = problem.slope_noise() * std::sqrt(2 * variance * std::log(groups + 2));
    for (const double share : grid.l1) penalties.push_back({given.ridge, rounded(share * luck)});
  }
  if (!options.ridge && (!options.k || options.tune_ridge)) {
    for (const double share : grid.ridge) {
      penalties.push_back({rounded(share * variance * problem.base_curvature()), given.l1});
    }
  }
  return penalties;
}

}  // namespace foursplit::detail::regression
