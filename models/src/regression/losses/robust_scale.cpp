#include "regression/losses/robust_scale.hpp"

#include <algorithm>
#include <cmath>

#include "regression/search/refit.hpp"
#include "regression/search/search.hpp"
#include "regression/selection/shrinkage.hpp"

namespace foursplit::detail::regression {
namespace {

/// The median absolute value of normal noise is 0.6745 of its deviation.
constexpr double delta_per_median = deviations_per_delta / 0.6745;
constexpr std::int64_t pilot_size = 30;

/// The median absolute residual, or the mean one if most are 0.
double typical_error(Problem& problem, const Solution& solution) {
  const Data& data = problem.data();
  Vector errors(data.rows);
  combine(errors, 1, data.input.targets, -1, problem.fitted(solution));
  for (double& error : errors) error = std::abs(error);
  const double median = weighted_median(data, errors, data.weights);
  return median > 0 ? median : data.sum(dot(errors, data.weights)) / problem.total_weight();
}

}  // namespace

double choose_huber_delta(const Data& data, AgreedStop& stop) {
  const auto response = std::make_shared<Response>(data);
  Problem first(data, response, data.weights);
  const double widest = delta_per_median * typical_error(first, first.base());
  if (!(widest > 0)) return 1;

  // The pilot has few features for its rows, or its residuals would understate the noise.
  const auto room = std::max<std::int64_t>(static_cast<std::int64_t>(first.design().samples()) / 10, 1);
  const auto k = static_cast<std::size_t>(std::min(data.options.k.value_or(pilot_size), room));
  const Penalty penalty = given_penalty(data.options);
  double delta = widest;
  Solution pilot;
  for (int round = 0; round < 12; ++round) {
    response->set_huber_delta(delta);
    Problem problem(first, response, data.weights);
    pilot = round == 0 ? best_subset(problem, k, penalty, stop).solution
                       : refit(problem, pilot, penalty, {}, stop).solution;
    const double next = std::max(delta_per_median * typical_error(problem, pilot), 1e-4 * widest);
    const bool settled = next > 0.9 * delta;
    delta = next;
    if (settled || stop.stopped()) break;
  }
  return delta;
}

}  // namespace foursplit::detail::regression
