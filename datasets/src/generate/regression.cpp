#include "generate/regression.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/fail.hpp"
#include "core/random.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {
namespace {

/// Six decimals, as measured data has, which keeps the text of a file short and exact.
double rounded(double value) { return std::round(value * 1e6) / 1e6; }

double signal_variance(const RegressionRecipe& recipe, const std::vector<double>& coefficients) {
  double variance = 0;
  double earlier = 0;  // Σ over i < j of ρ^(j−i) βᵢ
  for (const double coefficient : coefficients) {
    variance += coefficient * (coefficient + 2 * earlier);
    earlier = recipe.correlation * (earlier + coefficient);
  }
  return variance * static_cast<double>(recipe.entries_per_row.value_or(recipe.features)) /
         static_cast<double>(recipe.features);
}

DenseMatrix draw_dense(const RegressionRecipe& recipe, const std::vector<double>& coefficients,
                       Random& random, std::vector<double>& signal) {
  const std::size_t rows = signal.size();
  DenseMatrix matrix{rows, coefficients.size(), Buffer<double>(rows * coefficients.size())};
  const double fresh = std::sqrt(1 - recipe.correlation * recipe.correlation);
  for (std::size_t at = 0; at < matrix.values.size(); ++at) {
    const double draw = random.normal();
    matrix.values[at] =
        rounded(at < rows ? draw : recipe.correlation * matrix.values[at - rows] + fresh * draw);
  }
  for (std::size_t j = 0; j < matrix.columns; ++j) {
    if (coefficients[j] != 0) combine(signal, 1, signal, coefficients[j], matrix.view().column(j));
  }
  return matrix;
}

SparseMatrix draw_sparse(std::size_t per_row, const std::vector<double>& coefficients, Random& random,
                         std::vector<double>& signal) {
  SparseMatrix matrix{signal.size(), coefficients.size(), Buffer<std::size_t>(coefficients.size() + 1, 0)};
  std::vector<Index> deck(matrix.columns);
  std::iota(deck.begin(), deck.end(), 0);
  std::vector<Index> columns(matrix.rows * per_row);
  for (std::size_t at = 0; at < columns.size(); ++at) {
    const std::size_t place = at % per_row;
    std::swap(deck[place], deck[place + random.below(deck.size() - place)]);
    columns[at] = deck[place];
    ++matrix.starts[columns[at] + 1];
  }
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.indices.resize(columns.size());
  matrix.values.resize(columns.size());
  Buffer<std::size_t> next = matrix.starts;
  for (std::size_t at = 0; at < columns.size(); ++at) {
    const std::size_t place = next[columns[at]]++;
    matrix.indices[place] = static_cast<Index>(at / per_row);
    matrix.values[place] = rounded(random.normal());
    signal[at / per_row] += coefficients[columns[at]] * matrix.values[place];
  }
  return matrix;
}

double draw_poisson(double mean, Random& random) {
  if (mean > 100) return std::max(0.0, std::round(mean + std::sqrt(mean) * random.normal()));
  double count = 0;
  for (double product = random.uniform(); product > std::exp(-mean); product *= random.uniform()) ++count;
  return count;
}

}  // namespace

std::vector<double> planted_coefficients(const RegressionRecipe& recipe) {
  if (recipe.k > recipe.features) fail_option("`k` cannot exceed `features`");
  if (recipe.entries_per_row > recipe.features) fail_option("`entries_per_row` cannot exceed `features`");
  if (recipe.entries_per_row && recipe.correlation != 0)
    fail_option("`correlation` needs dense rows, without `entries_per_row`");
  std::vector<double> coefficients(recipe.features, 0.0);
  Random random(recipe.seed);
  for (std::int64_t i = 0; i < recipe.k; ++i) {
    const double sign = recipe.mixed && random.uniform() < 0.5 ? -1 : 1;
    coefficients[i * recipe.features / recipe.k] = recipe.mixed ? sign * rounded(random.uniform(0.5, 2)) : 1;
  }
  if (recipe.mixed) random.shuffle(coefficients);
  return coefficients;
}

RegressionSample generate_regression(const RegressionRecipe& recipe, std::size_t rows, std::uint64_t part) {
  const std::vector<double> coefficients = planted_coefficients(recipe);
  Random random(recipe.seed, part + 1);
  RegressionSample sample{.targets = std::vector<double>(rows, 0.0)};
  if (recipe.entries_per_row) {
    sample.features = draw_sparse(*recipe.entries_per_row, coefficients, random, sample.targets);
  } else {
    sample.features = draw_dense(recipe, coefficients, random, sample.targets);
  }
  const double variance = signal_variance(recipe, coefficients);
  const double noise = variance > 0 ? std::sqrt(variance / recipe.snr) : 1;
  for (double& target : sample.targets) {
    switch (recipe.targets) {
      case TargetKind::numbers:
        target = rounded(target + noise * random.normal());
        break;
      case TargetKind::labels:
        target = random.uniform() * (1 + std::exp(-target / noise)) < 1 ? 1 : -1;
        break;
      case TargetKind::counts:
        target = draw_poisson(std::exp(std::min(target / noise / 2, 30.0)), random);
        break;
    }
  }
  return sample;
}

}  // namespace foursplit::detail
