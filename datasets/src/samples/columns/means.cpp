#include "samples/columns/means.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "core/vectorized.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail {
namespace {

/// Adds a term below 1 in magnitude to a sum with 62 binary places, held in two words that never carry. It
/// has room for 2^32 terms.
FOURSPLIT_INLINE void add_term(double term, std::uint64_t& high, std::uint64_t& low) {
  const auto fixed = static_cast<std::int64_t>(term * 0x1p62);
  high += static_cast<std::uint64_t>(fixed >> 31);
  low += static_cast<std::uint64_t>(fixed) & 0x7FFFFFFFU;
}

long double value_of(const std::uint64_t* sum) {
  return static_cast<long double>(static_cast<std::int64_t>(sum[0])) * 0x1p31L +
         static_cast<long double>(sum[1]);
}

/// The power of two that brings numbers up to `largest` below 1.
double scale_for(double largest) {
  int exponent = 0;
  std::frexp(largest, &exponent);
  return std::ldexp(1.0, -std::max(exponent, -1000));
}

FOURSPLIT_VECTORIZED double largest_term(const double* values, const double* weights, std::size_t count) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::size_t i = 0; i < count; ++i) {
    const double term = std::abs(values[i] * weights[i]);
    largest = term > largest ? term : largest;
  }
  return largest;
}

/// Sets the first sum to the terms, and the second to the weights of the cells that are no numbers.
FOURSPLIT_VECTORIZED void sum_terms(const double* values, const double* weights, std::size_t count,
                                    double scale, std::uint64_t* sums) {
  std::uint64_t high = 0, low = 0, absent_high = 0, absent_low = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const bool absent = std::isnan(values[i]);
    const double weight = weights[i];
    add_term((absent ? 0.0 : values[i]) * weight * scale, high, low);
    add_term(absent ? weight : 0.0, absent_high, absent_low);
  }
  sums[0] = high;
  sums[1] = low;
  sums[2] = absent_high;
  sums[3] = absent_low;
}

}  // namespace

Means::Means(std::vector<double> weights, const Reducer& reducer)
    : weights_(std::move(weights)), reducer_(reducer) {
  double largest = weights_.empty() ? 0 : std::ranges::max(weights_);
  reducer.max({&largest, 1});
  const double scale = scale_for(largest);
  for (double& weight : weights_) weight *= scale;
}

std::vector<double> Means::of_columns(const MatrixView& matrix, std::span<const Index> columns) const {
  const auto for_each_column = [&](const auto& visit) {
    parallel_blocks(columns.size(), 1 + 100'000 / (weights_.size() + 1),
                    [&](std::size_t begin, std::size_t end) {
                      std::vector<double> weights;
                      for (std::size_t c = begin; c < end; ++c) {
                        if (const auto* dense = std::get_if<DenseView>(&matrix)) {
                          visit(c, dense->column(columns[c]).data(), weights_);
                          continue;
                        }
                        const auto& sparse = std::get<SparseView>(matrix);
                        const std::size_t* range = sparse.starts + columns[c];
                        weights.resize(range[1] - range[0]);
                        for (std::size_t k = 0; k < weights.size(); ++k)
                          weights[k] = weights_[sparse.indices[range[0] + k]];
                        visit(c, sparse.values + range[0], weights);
                      }
                    });
  };
  std::vector<double> largest(columns.size());
  for_each_column([&](std::size_t c, const double* values, const std::vector<double>& weights) {
    largest[c] = largest_term(values, weights.data(), weights.size());
  });
  reducer_.max(largest);
  std::vector<std::uint64_t> sums(4 * columns.size() + 2);
  for_each_column([&](std::size_t c, const double* values, const std::vector<double>& weights) {
    sum_terms(values, weights.data(), weights.size(), scale_for(largest[c]), &sums[4 * c]);
  });
  std::uint64_t* all = &sums[4 * columns.size()];
  for (const double weight : weights_) add_term(weight, all[0], all[1]);
  sum_integers(reducer_, sums);

  std::vector<double> means(columns.size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const std::uint64_t present[] = {all[0] - sums[4 * c + 2], all[1] - sums[4 * c + 3]};
    const long double weight = value_of(present);
    if (weight > 0) means[c] = static_cast<double>(value_of(&sums[4 * c]) / weight / scale_for(largest[c]));
  }
  return means;
}

std::vector<double> Means::shares(std::span<const Index> codes, std::size_t levels) const {
  std::vector<std::uint64_t> sums(2 * levels + 2);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    if (codes[i] >= levels) continue;
    add_term(weights_[i], sums[2 * std::size_t{codes[i]}], sums[2 * std::size_t{codes[i]} + 1]);
    add_term(weights_[i], sums[2 * levels], sums[2 * levels + 1]);
  }
  sum_integers(reducer_, sums);
  const long double weight = value_of(&sums[2 * levels]);
  std::vector<double> found(levels);
  for (std::size_t level = 0; level < levels && weight > 0; ++level) {
    found[level] = static_cast<double>(value_of(&sums[2 * level]) / weight);
  }
  return found;
}

}  // namespace foursplit::detail
