#include "regression/losses/response.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/parallel.hpp"
#include "regression/losses/elementary.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::size_t block_rows = 8192;
constexpr double least_exponent = -700;
constexpr double largest_exponent = 300;  // Its exponential can still be squared.

struct Rows {
  std::size_t count;
  const double* targets;
  const double* weights;
  double* fitted;
  double* residuals;
};

/// The squared loss has an infinite δ.
FOURSPLIT_VECTORIZED double huber_rows(Rows rows, double delta) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double error = rows.targets[i] - rows.fitted[i];
    const double slope = at_least(at_most(error, delta), -delta);
    rows.residuals[i] = rows.weights[i] * slope;
    sum += rows.residuals[i] * (error - slope / 2);
  }
  return sum;
}

FOURSPLIT_VECTORIZED double logistic_rows(Rows rows) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double sign = 2 * rows.targets[i] - 1;
    const double margin = sign * rows.fitted[i];
    const double odds = vector_exp(at_least(-std::abs(margin), least_exponent));
    const double miss = sign * pick(margin > 0, odds, 1) / (1 + odds);
    sum += rows.weights[i] * (vector_log1p(odds) - at_most(margin, 0));
    rows.residuals[i] = rows.weights[i] * miss;
    rows.fitted[i] = rows.targets[i] - miss;
  }
  return sum;
}

FOURSPLIT_VECTORIZED double poisson_rows(Rows rows, const double* logarithms) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < rows.count; ++i) {
    const double predictor = at_most(rows.fitted[i], largest_exponent);
    const double mean = vector_exp(at_least(predictor, least_exponent));
    sum += rows.weights[i] * (mean - rows.targets[i] - rows.targets[i] * (predictor - logarithms[i]));
    rows.residuals[i] = rows.weights[i] * (rows.targets[i] - mean);
    rows.fitted[i] = mean;
  }
  return sum;
}

/// One class's values follow another's after `stride`.
FOURSPLIT_VECTORIZED double multinomial_rows(Rows rows, std::size_t classes, std::size_t stride) {
  Vector largest(rows.fitted, rows.fitted + rows.count);
  Vector totals(rows.count, 0.0);
  for (std::size_t c = 1; c < classes; ++c) {
#pragma omp simd
    for (std::size_t i = 0; i < rows.count; ++i)
      largest[i] = at_least(largest[i], rows.fitted[c * stride + i]);
  }
  double sum = 0;
  for (std::size_t i = 0; i < rows.count; ++i) {
    sum +=
        rows.weights[i] * (largest[i] - rows.fitted[static_cast<std::size_t>(rows.targets[i]) * stride + i]);
  }
  for (std::size_t c = 0; c < classes; ++c) {
    double* fitted = rows.fitted + c * stride;
#pragma omp simd
    for (std::size_t i = 0; i < rows.count; ++i) {
      fitted[i] = vector_exp(at_least(fitted[i] - largest[i], least_exponent));
      totals[i] += fitted[i];
    }
  }
  for (std::size_t i = 0; i < rows.count; ++i) sum += rows.weights[i] * std::log(totals[i]);
  for (std::size_t c = 0; c < classes; ++c) {
    double* fitted = rows.fitted + c * stride;
    const auto label = static_cast<double>(c);
#pragma omp simd
    for (std::size_t i = 0; i < rows.count; ++i) {
      fitted[i] /= totals[i];
      rows.residuals[c * stride + i] = rows.weights[i] * (pick(rows.targets[i] == label, 1, 0) - fitted[i]);
    }
  }
  return sum;
}

/// Whole numbers in the order of the doubles. The map is its own inverse.
std::int64_t ordered(std::int64_t bits) {
  return bits < 0 ? std::numeric_limits<std::int64_t>::min() - bits : bits;
}

}  // namespace

double weighted_median(const Data& data, std::span<const double> values, std::span<const double> weights) {
  const double half = data.sum(total(weights)) / 2 * (1 - 1e-12);
  std::int64_t high = std::bit_cast<std::int64_t>(std::numeric_limits<double>::max());
  std::int64_t low = -high;
  while (low < high) {
    const std::int64_t middle = std::midpoint(low, high);
    const auto cut = std::bit_cast<double>(ordered(middle));
    double below = 0;
#pragma omp simd reduction(+ : below)
    for (std::size_t i = 0; i < values.size(); ++i) below += pick(values[i] <= cut, weights[i], 0);
    if (data.sum(below) >= half) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return std::bit_cast<double>(ordered(low));
}

Response::Response(const Data& data)
    : data_(data), loss_(data.options.loss), targets_(data.input.targets), offsets_(data.input.offsets) {
  if (loss_ != Loss::poisson) return;
  for (const double target : targets_) derived_.push_back(target > 0 ? std::log(target) : 0);
}

Response::Response(const Data& data, Vector targets)
    : data_(data), loss_(Loss::squared), derived_(std::move(targets)) {
  targets_ = derived_;
}

void Response::start(Vector& predictor) const {
  if (offsets_.empty()) {
    predictor.assign(data_.rows * data_.layout.outputs(), 0.0);
  } else {
    predictor.assign(offsets_.begin(), offsets_.end());
  }
}

double Response::evaluate(std::span<const double> weights, std::span<double> fitted,
                          std::span<double> residuals) const {
  const std::size_t outputs = data_.layout.outputs();
  return parallel_sum(data_.rows, block_rows, [&](std::size_t begin, std::size_t end) {
    const auto rows = [&](std::size_t output) {
      const std::size_t first = output * data_.rows + begin;
      return Rows{end - begin, targets_.data() + first, weights.data() + begin, fitted.data() + first,
                  residuals.data() + first};
    };
    if (loss_ == Loss::poisson) return poisson_rows(rows(0), derived_.data() + begin);
    if (loss_ == Loss::huber) return huber_rows(rows(0), huber_delta_);
    if (loss_ == Loss::logistic) {
      return outputs == 1 ? logistic_rows(rows(0)) : multinomial_rows(rows(0), outputs, data_.rows);
    }
    double sum = 0;
    for (std::size_t output = 0; output < outputs; ++output) {
      sum += huber_rows(rows(output), std::numeric_limits<double>::infinity());
    }
    return sum;
  });
}

void Response::curvature(std::span<const double> weights, std::span<const double> fitted,
                         std::span<const double> means, double damping, std::size_t output, std::size_t other,
                         std::span<double> out) const {
  const double share = std::max(damping, 1e-12);
  const auto damped = [&](std::size_t c, std::size_t i) {
    return (1 - share) * fitted[c * out.size() + i] + share * means[c];
  };
  if (loss_ == Loss::logistic) {
    const double same = output == other ? 1 : 0;
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = weights[i] * damped(output, i) * (same - damped(other, i));
  } else if (loss_ == Loss::poisson) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = weights[i] * damped(0, i);
  } else if (loss_ == Loss::huber) {
    // Beyond δ the loss is straight, and δ/|error| is the curvature of a parabola above it.
    const double outer = std::clamp(10 * damping, 0.01, 1.0) * huber_delta_;
    for (std::size_t i = 0; i < out.size(); ++i) {
      const double error = std::abs(targets_[i] - fitted[i]);
      out[i] = weights[i] * pick(error <= huber_delta_, 1, outer / error);
    }
  } else {
    std::ranges::copy(weights, out.begin());
  }
}

std::vector<double> Response::means(std::span<const double> weights) const {
  const std::size_t outputs = data_.layout.outputs();
  const bool identity = loss_ == Loss::squared || loss_ == Loss::huber;
  Vector net;
  std::span<const double> targets = targets_;
  if (identity && !offsets_.empty()) {
    net.resize(data_.rows);
    combine(net, 1, targets_, -1, offsets_);
    targets = net;
  }
  if (loss_ == Loss::huber) return {weighted_median(data_, targets, weights)};

  std::vector<double> means(outputs + 1, 0.0);
  if (loss_ == Loss::logistic && outputs > 1) {
    for (std::size_t i = 0; i < data_.rows; ++i) means[static_cast<std::size_t>(targets[i])] += weights[i];
  } else {
    for (std::size_t c = 0; c < outputs; ++c)
      means[c] = dot(targets.subspan(c * data_.rows, data_.rows), weights);
  }
  means.back() = total(weights);
  data_.reducer.sum(means);
  const double weight = std::max(means.back(), std::numeric_limits<double>::min());
  means.pop_back();
  for (double& mean : means) {
    mean /= weight;
    if (loss_ == Loss::logistic) mean = std::clamp(mean, 1e-9, 1 - 1e-9);
    if (loss_ == Loss::poisson && mean == 0) mean = 1e-9;
  }
  return means;
}

Vector Response::intercepts(std::span<const double> weights, const std::vector<double>& means) const {
  Vector intercepts(means.begin(), means.end());
  if (loss_ == Loss::squared || loss_ == Loss::huber) return intercepts;
  for (double& value : intercepts) {
    value = std::log(loss_ == Loss::logistic && means.size() == 1 ? value / (1 - value) : value);
  }
  // Only differences between classes matter, so the last intercept stays 0.
  if (means.size() > 1) {
    for (double& value : intercepts) value -= intercepts.back();
  }
  // The offsets' own level comes off: their mean, or that of the exposures.
  std::array<double, 2> sums = {0, total(weights)};
  for (std::size_t i = 0; i < offsets_.size(); ++i) {
    const double offset = std::clamp(offsets_[i], least_exponent, largest_exponent);
    sums[0] += weights[i] * (loss_ == Loss::poisson ? std::exp(offset) : offset);
  }
  data_.reducer.sum(sums);
  if (sums[0] != 0) intercepts[0] -= loss_ == Loss::poisson ? std::log(sums[0] / sums[1]) : sums[0] / sums[1];
  return intercepts;
}

double Response::constant(std::span<const double> weights) const {
  if (loss_ != Loss::poisson) return 0;
  double sum = 0;
  for (std::size_t i = 0; i < data_.rows; ++i) sum += weights[i] * targets_[i] * (1 - derived_[i]);
  return data_.sum(sum);
}

}  // namespace foursplit::detail::regression
