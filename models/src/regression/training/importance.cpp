#include "regression/training/importance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "core/vectorized.hpp"
#include "storage/column_entries.hpp"

namespace foursplit::detail::regression {
namespace {

/// Weighted sums of a contribution less `shift`, and of its square.
struct Moments {
  double shift = 0;
  double first = 0;
  double second = 0;
};

/// A value of the data as the shift keeps the digits of a column that lies far from 0.
FOURSPLIT_VECTORIZED Moments dense_moments(const double* values, double factor, const double* weights,
                                           std::size_t rows, std::size_t typical_row) {
  const double origin = values[typical_row];
  double first = 0;
  double second = 0;
#pragma omp simd reduction(+ : first, second)
  for (std::size_t i = 0; i < rows; ++i) {
    const double step = factor * (values[i] - origin);
    first += weights[i] * step;
    second += weights[i] * step * step;
  }
  return {factor * origin, first, second};
}

class Contributions {
 public:
  Contributions(const FitInput& input, const Linear& model)
      : features_(input.features), model_(model), weights_(input.weights.begin(), input.weights.end()) {
    weights_.resize(rows_of(features_), 1.0);
    heaviest_ = std::ranges::max_element(weights_) - weights_.begin();
  }

  double weight() const { return std::reduce(weights_.begin(), weights_.end()); }

  Moments moments(std::span<const std::size_t> part, std::size_t output) const {
    if (weights_.empty() || part.empty()) return {};
    const auto* dense = std::get_if<DenseView>(&features_);
    if (part.size() == 1 && dense != nullptr) {
      return dense_moments(dense->column(model_.columns[part[0]]).data(), factor(part[0], output),
                           weights_.data(), weights_.size(), heaviest_);
    }
    if (part.size() == 1) {
      Moments sums;
      for_each_entry(features_, model_.columns[part[0]], [&](std::size_t row, double value) {
        const double term = factor(part[0], output) * value;
        sums.first += weights_[row] * term;
        sums.second += weights_[row] * term * term;
      });
      return sums;
    }
    std::vector<double> sum(weights_.size());
    for (const std::size_t j : part) {
      const double coefficient = factor(j, output);
      for_each_entry(features_, model_.columns[j],
                     [&](std::size_t row, double value) { sum[row] += coefficient * value; });
    }
    return dense_moments(sum.data(), 1, weights_.data(), weights_.size(), heaviest_);
  }

 private:
  double factor(std::size_t j, std::size_t output) const {
    return model_.coefficients[j * model_.intercepts.size() + output];
  }

  MatrixView features_;
  const Linear& model_;
  std::vector<double> weights_;
  std::size_t heaviest_ = 0;
};

}  // namespace

std::vector<double> importance_of(const FitInput& input, const Linear& model,
                                  const std::vector<std::vector<std::size_t>>& parts,
                                  const Reducer& reducer) {
  const Contributions contributions(input, model);
  const std::size_t outputs = model.intercepts.size();
  std::vector<Moments> own(parts.size() * outputs);
  parallel_blocks(own.size(), 1 + 100'000 / (rows_of(input.features) + 1),
                  [&](std::size_t begin, std::size_t end) {
                    for (std::size_t at = begin; at < end; ++at)
                      own[at] = contributions.moments(parts[at / outputs], at % outputs);
                  });
  const double weight = contributions.weight();
  std::vector<double> sums(own.size() + 1, weight);
  for (std::size_t at = 0; at < own.size(); ++at) sums[at] = own[at].first + weight * own[at].shift;
  reducer.sum(sums);
  std::vector<double> shares(parts.size());
  for (std::size_t at = 0; at < own.size(); ++at) {
    const double mean = sums[at] / sums.back() - own[at].shift;
    shares[at / outputs] += own[at].second - 2 * mean * own[at].first + weight * mean * mean;
  }
  reducer.sum(shares);
  for (double& share : shares) share = std::sqrt(std::max(share, 0.0));
  const double all = std::reduce(shares.begin(), shares.end());
  for (double& share : shares)
    share = all > 0 && std::isfinite(all) ? share / all : 1 / static_cast<double>(shares.size());
  return shares;
}

}  // namespace foursplit::detail::regression
