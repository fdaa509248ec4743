#include "storage/shrinkage.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/infinity.hpp"
#include "core/soft_threshold.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail {
namespace {

FOURSPLIT_VECTORIZED double l1_kernel(const double* x, std::size_t size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < size; ++i) sum += std::abs(x[i]);
  return sum;
}

/// Soft-thresholds the entries of magnitude up to `cut`, and copies the others.
FOURSPLIT_VECTORIZED void shrink_kernel(const double* x, double threshold, double cut, double* out,
                                        std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) out[i] = soft_threshold(x[i], std::abs(x[i]) > cut ? 0 : threshold);
}

FOURSPLIT_VECTORIZED void sign_kernel(const double* x, double weight, double cut, double* out,
                                      std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) out[i] = (x[i] > cut ? weight : 0) - (x[i] < -cut ? weight : 0);
}

FOURSPLIT_VECTORIZED std::size_t count_above(const double* x, double cut, std::size_t size) {
  std::size_t count = 0;
#pragma omp simd reduction(+ : count)
  for (std::size_t i = 0; i < size; ++i) count += std::abs(x[i]) > cut ? 1 : 0;
  return count;
}

}  // namespace

double l1_norm(std::span<const double> x) { return l1_kernel(x.data(), x.size()); }

void soft_threshold(std::span<const double> x, double threshold, std::span<double> out) {
  shrink_kernel(x.data(), threshold, infinity, out.data(), x.size());
}

LargestEntries::Cut LargestEntries::find_cut(std::span<const double> x, std::size_t k) {
  if (k == 0) return {infinity, 0};
  if (k >= x.size()) return {0, 0};
  magnitudes_.resize(x.size());
  const std::size_t above = count_above(x.data(), last_cut_, x.size());
  if (above == k) return {last_cut_, 0};

  // Zeros never matter, and neither does anything below the old cut if more than k are above it.
  const double least = above > k ? last_cut_ : 0;
  std::size_t count = 0;
  for (const double value : x) {
    magnitudes_[count] = std::abs(value);
    count += std::abs(value) > least ? 1 : 0;
  }
  if (count <= k) return {last_cut_ = 0, 0};
  const auto next = magnitudes_.begin() + static_cast<std::ptrdiff_t>(k);
  std::nth_element(magnitudes_.begin(), next, magnitudes_.begin() + static_cast<std::ptrdiff_t>(count),
                   std::greater<>());
  const double kth = *std::min_element(magnitudes_.begin(), next);
  last_cut_ = *next + (kth - *next) / 2;
  if (last_cut_ < kth) return {last_cut_, 0};
  return {kth, static_cast<std::size_t>(std::count(magnitudes_.begin(), next, kth))};
}

double LargestEntries::sum(std::span<const double> x, std::size_t k) {
  const Cut cut = find_cut(x, k);
  double total = cut.ties > 0 ? static_cast<double>(cut.ties) * cut.magnitude : 0;
  for (const double value : x) total += std::abs(value) <= cut.magnitude ? 0 : std::abs(value);
  return total;
}

void LargestEntries::subgradient(std::span<const double> x, std::size_t k, double weight,
                                 std::span<double> out) {
  Cut cut = find_cut(x, k);
  sign_kernel(x.data(), weight, cut.magnitude, out.data(), x.size());
  for (std::size_t i = 0; cut.ties > 0; ++i) {
    if (std::abs(x[i]) != cut.magnitude) continue;
    out[i] = x[i] > 0 ? weight : -weight;
    --cut.ties;
  }
}

void LargestEntries::shrink_others(std::span<const double> x, std::size_t k, double threshold,
                                   std::span<double> out) {
  Cut cut = find_cut(x, k);
  std::size_t i = 0;
  for (; cut.ties > 0; ++i) {
    cut.ties -= std::abs(x[i]) == cut.magnitude ? 1 : 0;
    out[i] = std::abs(x[i]) >= cut.magnitude ? x[i] : soft_threshold(x[i], threshold);
  }
  shrink_kernel(x.data() + i, threshold, cut.magnitude, out.data() + i, x.size() - i);
}

}  // namespace foursplit::detail
