#include "regression/training/held_out.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/random.hpp"
#include "regression/prediction/intervals.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail::regression {
namespace {

/// A step of a thousandth in the level, from a sample whose own noise is about as large.
constexpr std::size_t most_quantiles = 1999;
constexpr std::size_t most_residuals = 50'000;

struct Residual {
  double value;
  double weight;
};

}  // namespace

std::vector<double> residual_quantiles(const Model& model, const TrainingSet& set, const FitData& data,
                                       const RegressionPredictions& held_out, const Reducer& reducer) {
  if (!can_have_intervals(model)) return {};
  const std::size_t stride = 1 + set.total_rows / most_residuals;
  std::vector<Residual> residuals;
  for (std::size_t row = 0; row < held_out.rows(); ++row) {
    const double weight = set.weights.empty() ? 1 : set.weights[row];
    if (weight == 0 || mix(0, set.first_row + row) % stride != 0) continue;
    const double value = scaled_residual(model, data.plain_targets()[row], held_out.values[row]);
    if (std::isfinite(value)) residuals.push_back({value, weight});
  }
  residuals = gather_items(reducer, residuals);
  std::ranges::sort(residuals, {}, &Residual::value);
  double weight = 0;
  for (const Residual& residual : residuals) weight += residual.weight;
  std::vector<double> quantiles(std::min(residuals.size(), most_quantiles));
  double below = 0;
  for (std::size_t q = 0, at = 0; q < quantiles.size(); ++q) {
    const double wanted = weight * (static_cast<double>(q) + 0.5) / static_cast<double>(quantiles.size());
    while (at + 1 < residuals.size() && below + residuals[at].weight < wanted)
      below += residuals[at++].weight;
    quantiles[q] = residuals[at].value;
  }
  return quantiles;
}

RegressionPredictions for_every_sample(const Samples& samples, const TrainingSet& set,
                                       const RegressionPredictions& held_out, const Reducer& reducer) {
  const auto rows = static_cast<std::size_t>(samples.rows());
  const std::size_t width = held_out.width;
  std::vector<double> values(rows * width, std::numeric_limits<double>::quiet_NaN());
  std::vector<std::int64_t> classes(held_out.classes.empty() ? 0 : rows, -1);
  for (std::size_t row = 0; row < held_out.rows(); ++row) {
    if (!set.weights.empty() && set.weights[row] == 0) continue;
    std::copy_n(&held_out.values[row * width], width, &values[set.sample_row(row) * width]);
    if (!classes.empty()) classes[set.sample_row(row)] = held_out.classes[row];
  }
  return {.width = width, .values = gather_items(reducer, values), .classes = gather_items(reducer, classes)};
}

}  // namespace foursplit::detail::regression
