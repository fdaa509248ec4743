#include "regression/terms/term_columns.hpp"

#include <array>
#include <cmath>

#include "core/parallel.hpp"
#include "regression/terms/policy.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail::regression {
namespace {

bool counts(std::span<const double> weights, std::size_t row) { return weights.empty() || weights[row] > 0; }

}  // namespace

Matrix term_matrix(const FeatureColumns& features, std::span<const FormulaTerm> terms,
                   const Reducer& reducer) {
  const std::size_t rows = features.rows();
  // Few tasks, since each holds two columns of its own.
  const std::size_t block = terms.size() / 8 + 1;
  const auto nonzeros =
      static_cast<std::size_t>(parallel_sum(terms.size(), block, [&](std::size_t begin, std::size_t end) {
        std::size_t count = 0;
        for (const FormulaTerm& term : terms.subspan(begin, end - begin))
          for_each_value(features, term, [&](std::size_t, double value) { count += value != 0 ? 1 : 0; });
        return static_cast<double>(count);
      }));
  const auto cells = static_cast<double>(total(reducer, rows * terms.size()));
  if (static_cast<double>(total(reducer, nonzeros)) > policy::sparse_terms * cells) {
    DenseMatrix dense{rows, terms.size(), Buffer<double>(rows * terms.size())};
    parallel_blocks(terms.size(), block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j)
        std::ranges::copy(values_of(features, terms[j]), dense.values.data() + j * rows);
    });
    return dense;
  }
  SparseMatrix sparse{rows, terms.size()};
  sparse.indices.reserve(nonzeros);
  sparse.values.reserve(nonzeros);
  for (const FormulaTerm& term : terms) {
    for_each_value(features, term, [&](std::size_t row, double value) {
      if (value == 0) return;
      sparse.indices.push_back(static_cast<Index>(row));
      sparse.values.push_back(value);
    });
    sparse.starts.push_back(sparse.values.size());
  }
  return sparse;
}

Bounds range_of(const FeatureColumns& features, const FormulaTerm& term, std::span<const double> weights,
                const Reducer& reducer) {
  std::array<double, 2> ends = {-Factor::no_knot,
                                -Factor::no_knot};  // The least is negated, for one reduction.
  const auto include = [&ends](double value) {
    ends = {std::max(ends[0], -value), std::max(ends[1], value)};
  };
  std::size_t visited = 0;
  for_each_value(features, term, [&](std::size_t row, double value) {
    ++visited;
    if (counts(weights, row)) include(value);
  });
  if (visited < features.rows()) include(0);
  reducer.max(ends);
  return {-ends[0] + 0.0, ends[1] + 0.0};
}

double effective_rows(const FeatureColumns& features, const FormulaTerm& term,
                      std::span<const double> weights, const Reducer& reducer) {
  std::vector<double> values = values_of(features, term);
  double largest = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!counts(weights, row)) values[row] = 0;
    largest = std::max(largest, std::abs(values[row]));
  }
  reducer.max({&largest, 1});
  if (!std::isnormal(largest)) return 0;
  const double scale = 1 / largest;
  std::array<double, 2> sums = {};
  for (const double value : values) {
    const double square = (value * scale) * (value * scale);
    sums = {sums[0] + square, sums[1] + square * square};
  }
  reducer.sum(sums);
  return sums[0] * sums[0] / sums[1];
}

std::vector<WeightedValue> sorted_values(const FeatureColumns& features, Index feature,
                                         std::span<const double> weights, const Reducer& reducer) {
  const std::vector<double> values = values_of(features, plain_term(feature));
  std::vector<WeightedValue> sorted;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (counts(weights, row)) sorted.push_back({values[row], weights.empty() ? 1 : weights[row]});
  }
  sorted = gather_items(reducer, sorted);
  std::ranges::sort(sorted, {}, &WeightedValue::value);
  return sorted;
}

std::vector<double> quantiles_of(std::span<const WeightedValue> sorted, std::span<const double> levels) {
  std::vector<double> quantiles;
  if (sorted.empty()) return quantiles;
  double weight = 0;
  for (const WeightedValue& one : sorted) weight += one.weight;
  double below = 0;
  std::size_t at = 0;
  for (const double level : levels) {
    while (at + 1 < sorted.size() && below + sorted[at].weight < level * weight) below += sorted[at++].weight;
    quantiles.push_back(sorted[at].value);
  }
  return quantiles;
}

}  // namespace foursplit::detail::regression
