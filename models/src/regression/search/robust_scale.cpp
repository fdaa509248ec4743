#include "regression/search/robust_scale.hpp"

#include <algorithm>
#include <cmath>

#include "regression/data/weighted_quantile.hpp"
#include "regression/search/refit.hpp"
#include "regression/search/search.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::int64_t pilot_size = 30;

/// The median absolute residual, or the mean one if most are 0.
double typical_error(Problem& problem, const Solution& solution) {
  const Data& data = problem.data();
  Vector errors(data.rows);
  combine(errors, 1, data.input.targets, -1, problem.fitted(solution));
  for (double& error : errors) error = std::abs(error);
  const double median = weighted_quantile(data, errors, data.weights, 0.5);
  return median > 0 ? median : data.sum(dot(errors, data.weights)) / problem.total_weight();
}

}  // namespace

std::shared_ptr<const LossFunction> scaled_loss(const Data& data, AgreedStop& stop) {
  std::shared_ptr<const LossFunction> loss = family_of(data.options.loss).bind(data);
  if (!loss->needs_scale()) return loss;
  Problem first(data, loss, data.weights);
  const double widest = typical_error(first, first.base());
  if (!(widest > 0)) return loss;

  // The pilot has few features for its rows, or its residuals would understate the noise.
  const auto room = std::max<std::int64_t>(static_cast<std::int64_t>(first.design().samples()) / 10, 1);
  const auto k = static_cast<std::size_t>(std::min(data.options.k.value_or(pilot_size), room));
  const Penalty penalty = first.given_penalty();
  double scale = widest;
  Solution pilot;
  for (int round = 0; round < 12; ++round) {
    Problem problem(first, loss->with_scale(scale), data.weights);
    pilot = round == 0 ? best_subset(problem, k, penalty, stop).solution
                       : refit(problem, pilot, penalty, {}, stop).solution;
    const double next = std::max(typical_error(problem, pilot), 1e-4 * widest);
    const bool settled = next > 0.9 * scale;
    scale = next;
    if (settled || stop.stopped()) break;
  }
  return loss->with_scale(scale);
}

}  // namespace foursplit::detail::regression
