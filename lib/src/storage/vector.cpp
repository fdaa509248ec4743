#include "storage/vector.hpp"

#include <cmath>

#include "core/vectorized.hpp"

namespace foursplit::detail {
namespace {

FOURSPLIT_VECTORIZED void combine_kernel(double* out, double a, const double* x, double b, const double* y,
                                         std::size_t size) {
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) out[i] = a * x[i] + b * y[i];
}

/// Sums term(i) in several independent vectors, since one would wait on its own additions.
template <class Term>
FOURSPLIT_INLINE double wide_sum(std::size_t size, Term term) {
  constexpr std::size_t lanes = 32;
  double sum = 0;
  std::size_t i = 0;
  if (size >= 2 * lanes) {
    double partial[lanes] = {};
    for (; i + lanes <= size; i += lanes) {
#pragma GCC unroll 32
      for (std::size_t lane = 0; lane < lanes; ++lane) partial[lane] += term(i + lane);
    }
#pragma omp simd reduction(+ : sum)
    for (std::size_t lane = 0; lane < lanes; ++lane) sum += partial[lane];
  }
#pragma omp simd reduction(+ : sum)
  for (std::size_t rest = i; rest < size; ++rest) sum += term(rest);
  return sum;
}

FOURSPLIT_VECTORIZED double dot_kernel(const double* x, const double* y, std::size_t size) {
  return wide_sum(size, [=](std::size_t i) { return x[i] * y[i]; });
}

FOURSPLIT_VECTORIZED double distance_kernel(const double* x, const double* y, std::size_t size) {
  return wide_sum(size, [=](std::size_t i) { return (x[i] - y[i]) * (x[i] - y[i]); });
}

}  // namespace

void combine(std::span<double> out, double a, std::span<const double> x, double b,
             std::span<const double> y) {
  combine_kernel(out.data(), a, x.data(), b, y.data(), out.size());
}

double dot(std::span<const double> x, std::span<const double> y) {
  return dot_kernel(x.data(), y.data(), x.size());
}

double squared_distance(std::span<const double> x, std::span<const double> y) {
  return distance_kernel(x.data(), y.data(), x.size());
}

double norm(std::span<const double> x) { return std::sqrt(dot(x, x)); }

}  // namespace foursplit::detail
