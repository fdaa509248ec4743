#include "completion/algebra/spectrum.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "completion/algebra/small.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "linalg/symmetric_eigen.hpp"

namespace foursplit::detail::completion {
namespace {

constexpr std::size_t most_spares = 32;

/// The columns of `vectors` from `first` on, each times its factor.
Small scaled_columns(const Small& vectors, std::size_t first, const std::vector<double>& factors) {
  Small result(vectors.rows(), factors.size());
  for (std::size_t r = 0; r < result.rows(); ++r) {
    for (std::size_t c = 0; c < factors.size(); ++c) result[r][c] = vectors[r][first + c] * factors[c];
  }
  return result;
}

/// Takes factor · previous from `next`, scales that to length 1, and returns the length that it had.
template <class Real>
double next_basis_vector(std::vector<Real>& next, double factor, const std::vector<Real>& previous) {
  double squares = 0;
#pragma omp simd reduction(+ : squares)
  for (std::size_t i = 0; i < next.size(); ++i) {
    next[i] -= static_cast<Real>(factor) * previous[i];
    squares += static_cast<double>(next[i]) * next[i];
  }
  const double length = std::sqrt(squares);
  if (length < std::numeric_limits<Real>::min()) return 0;
  for (Real& value : next) value *= static_cast<Real>(1 / length);
  return length;
}

}  // namespace

template <class Real>
Shrunk<Real> shrink_singular_values(const Point<Real>& point, const Block<Real>& known_left,
                                    Block<Real> right, double threshold, std::size_t max_rank) {
  orthonormalize(right);
  Block<Real> image = multiply(point, by_row, known_left.rows(), right);
  Block<Real> left = image;
  for (std::size_t i = 0; i < left.rows(); ++i) std::copy_n(known_left[i], known_left.columns(), left[i]);
  orthonormalize(left);
  const Small core = cross(left, image);
  image = {};
  const Eigensystem eigen = eigensystem(cross(core, core));

  Shrunk<Real> result;
  Both<std::vector<double>> scales;
  std::vector<double> spare_scales;
  for (const double square : eigen.values) {
    const double noise = 16 * std::numeric_limits<Real>::epsilon() * std::sqrt(eigen.values[0]);
    const double value = std::sqrt(std::max(square, 0.0));
    if (!(value > noise)) break;
    const bool survives = value - threshold > noise;
    if (survives && result.values.size() < max_rank) {
      result.values.push_back(value - threshold);
      scales[by_row].push_back(std::sqrt(value - threshold) / value);
      scales[by_column].push_back(std::sqrt(value - threshold));
    } else if (spare_scales.size() < most_spares) {
      result.capped = result.capped || survives;
      spare_scales.push_back(1);
    }
  }
  result.factors[by_row] = multiply(left, multiply(core, scaled_columns(eigen.vectors, 0, scales[by_row])));
  left = {};
  result.factors[by_column] = multiply(right, scaled_columns(eigen.vectors, 0, scales[by_column]));
  result.spare = multiply(right, scaled_columns(eigen.vectors, result.values.size(), spare_scales));
  return result;
}

template <class Real>
void filter_above(const Point<Real>& point, std::size_t rows, double cut, int degree, Block<Real>& block) {
  Point<Real> scaled;
  combine(scaled, 1 / cut, point, 0.0, {});
  Block<Real> previous;
  for (int done = 0; done < degree; ++done) {
    Block<Real> next = multiply(scaled, by_column, block.rows(), multiply(scaled, by_row, rows, block));
    const Real* older = done > 0 ? previous[0] : block[0];
    const Real weight = done > 0 ? 2 : 1;
    parallel_blocks(block.rows() * block.stride(), 1U << 16U, [&](std::size_t begin, std::size_t end) {
      for (std::size_t at = begin; at < end; ++at)
        next[0][at] = weight * (2 * next[0][at] - block[0][at]) - (weight - 1) * older[at];
    });
    previous = std::exchange(block, std::move(next));
  }
}

template <class Real>
double spectral_norm(const Point<Real>& point, Both<std::size_t> shape, const NormRequest& request) {
  constexpr std::size_t most_steps = 300;
  constexpr std::size_t rough_steps = 4;
  constexpr std::size_t window = 6;  // Steps over which the estimate must stand still.
  Both<std::vector<Real>> basis = {std::vector<Real>(shape[0]), std::vector<Real>(shape[1])};
  Both<std::vector<Real>> next = basis;
  Random random(request.seed);
  for (Real& value : next[by_column]) value = static_cast<Real>(random.uniform(-1, 1));
  next_basis_vector(next[by_column], 0, basis[by_column]);
  std::swap(basis[by_column], next[by_column]);

  // Golub–Kahan bidiagonalization; the tridiagonal matrix is the bidiagonal one times its transpose.
  Both<double> lengths = {0, 0};
  std::vector<double> diagonal;
  std::vector<double> beside;
  std::vector<double> estimates;
  while (estimates.size() < most_steps) {
    const double link = lengths[by_column];
    for (const std::size_t side : {by_row, by_column}) {
      multiply<Real>(point, side, basis[1 - side], next[side]);
      lengths[side] = next_basis_vector(next[side], lengths[1 - side], basis[side]);
      std::swap(basis[side], next[side]);
    }
    if (!diagonal.empty()) beside.push_back(link * lengths[by_row]);
    diagonal.push_back(lengths[by_row] * lengths[by_row] + lengths[by_column] * lengths[by_column]);
    const double norm = std::sqrt(largest_eigenvalue(diagonal, beside));
    if (std::isnan(norm)) fail_not_finite();
    estimates.push_back(norm);
    if (lengths[by_column] <= 16 * std::numeric_limits<Real>::epsilon() * norm) break;
    if (estimates.size() >= rough_steps && request.enough > 0 && norm > request.enough) break;
    if (estimates.size() <= window) continue;
    // The estimate rises towards the norm. What is left of that rise is allowed for.
    const double rise = norm - estimates[estimates.size() - 1 - window];
    if (rise <= request.accuracy * norm) return norm + 2 * rise;
  }
  return estimates.back();
}

template <class Real>
double spectral_norm_along(const Point<Real>& point, LowRank<Real> factors) {
  double square = 0;
  for (const std::size_t side : {by_row, by_column}) {
    Block<Real>& basis = factors[1 - side];
    orthonormalize(basis);
    const Block<Real> image = multiply(point, side, factors[side].rows(), basis);
    square = std::max(square, eigensystem(cross(image, image)).values.front());
  }
  return std::sqrt(square);
}

template Shrunk<float> shrink_singular_values(const Point<float>&, const Block<float>&, Block<float>, double,
                                              std::size_t);
template Shrunk<double> shrink_singular_values(const Point<double>&, const Block<double>&, Block<double>,
                                               double, std::size_t);
template void filter_above(const Point<float>&, std::size_t, double, int, Block<float>&);
template void filter_above(const Point<double>&, std::size_t, double, int, Block<double>&);
template double spectral_norm(const Point<float>&, Both<std::size_t>, const NormRequest&);
template double spectral_norm(const Point<double>&, Both<std::size_t>, const NormRequest&);
template double spectral_norm_along(const Point<float>&, LowRank<float>);
template double spectral_norm_along(const Point<double>&, LowRank<double>);

}  // namespace foursplit::detail::completion
