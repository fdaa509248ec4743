#include "terms/singular_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/products.hpp"

namespace foursplit::detail {
namespace {

/// The Gram route errs by about ε·σ₁²/threshold, which from this share of σ₁ up is under 10⁻¹²σ₁.
constexpr double least_gram_threshold = 3e-4;

}  // namespace

SingularValueThreshold::Result SingularValueThreshold::apply(const DenseView& matrix, double threshold,
                                                             std::span<double> out) {
  const std::size_t order = std::min(matrix.rows, matrix.columns);
  if (eigen_.order() != order) eigen_ = SymmetricEigen(order);
  const double size = norm({matrix.values, out.size()});
  if (!std::isfinite(size)) {
    std::ranges::fill(out, std::numeric_limits<double>::quiet_NaN());
    return {std::numeric_limits<double>::quiet_NaN(), 0};
  }
  std::ranges::fill(out, 0.0);
  Result result;
  if (size <= threshold) return result;
  const bool may_square = threshold * std::sqrt(static_cast<double>(order)) >= least_gram_threshold * size;
  return may_square && through_gram(matrix, threshold, out, result) ? result
                                                                    : through_svd(matrix, threshold, out);
}

bool SingularValueThreshold::through_gram(const DenseView& matrix, double threshold, std::span<double> out,
                                          Result& result) {
  const bool tall = matrix.rows >= matrix.columns;
  const auto [order, length] = std::minmax(matrix.rows, matrix.columns);
  add_gram(tall ? "T" : "N", order, length, matrix.values, 0, eigen_.matrix().data());
  if (!eigen_.reduce()) return false;
  const std::size_t first = eigen_.count_below(threshold * threshold);
  const auto [squares, vectors] = eigen_.pairs(first, order - first);
  if (squares.empty()) return true;
  if (threshold < least_gram_threshold * std::sqrt(squares.back())) return false;

  const std::size_t count = squares.size();
  scores_.resize(out.size());
  multiply(tall ? "NN" : "TN", length, count, order, matrix.values, vectors.data(), scores_.data());
  for (std::size_t j = 0; j < count; ++j) {
    const double value = std::max(std::sqrt(squares[j]), threshold);
    result.nuclear_norm += value - threshold;
    result.rank += value > threshold ? 1 : 0;
    for (double& score : std::span(scores_).subspan(j * length, length)) score *= 1 - threshold / value;
  }
  multiply("NT", matrix.rows, matrix.columns, count, tall ? scores_.data() : vectors.data(),
           tall ? vectors.data() : scores_.data(), out.data());
  return true;
}

SingularValueThreshold::Result SingularValueThreshold::through_svd(const DenseView& matrix, double threshold,
                                                                   std::span<double> out) {
  const std::span<const double> values = svd_.decompose(matrix);
  Result result;
  for (; result.rank < values.size() && values[result.rank] > threshold; ++result.rank)
    result.nuclear_norm += values[result.rank] - threshold;
  svd_.compose(result.rank, [&](std::size_t j) { return values[j] - threshold; }, out);
  return result;
}

}  // namespace foursplit::detail
