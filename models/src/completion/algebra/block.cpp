#include "completion/algebra/block.hpp"

#include <cmath>
#include <limits>

#include "completion/algebra/simd.hpp"
#include "completion/algebra/small.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {
namespace {

constexpr std::size_t rows_per_sum = 1024;  // That single precision may add up.

/// total += leftᵀ · right over some rows; where they are one block, the lower triangle alone.
template <class Real>
void add_cross(Small& total, const Block<Real>& left, const Block<Real>& right, std::size_t begin,
               std::size_t end) {
  constexpr std::size_t slab = 96;  // Rows that stay in the first cache.
  Block<Real> part(left.columns(), right.columns());
  vectorized<Real>([&]<class S>(S) {
    for (std::size_t first = begin; first < end; first += slab) {
      for (std::size_t r = 0; r < left.columns(); r += 4) {
        const std::size_t width = &left == &right ? round_up(r + 4, S::lanes) : right.stride();
        S::template multiply_rows<4>(part[r], part.stride(), left[first] + r, 1, left.stride(), right[first],
                                     right.stride(), std::min(slab, end - first), width);
      }
    }
  });
  for (std::size_t r = 0; r < total.rows(); ++r) {
    for (std::size_t c = 0; c < total.columns(); ++c) total[r][c] += part[r][c];
  }
}

template <class Real>
double weighted_inner(const Block<Real>& left, const Block<Real>& right, const Real* weights) {
  return parallel_sum(left.rows(), left.rows_per_task(), [&](std::size_t begin, std::size_t end) {
    double total = 0;
    vectorized<Real>([&]<class S>(S) {
      double sum = 0;
      for (std::size_t i = begin; i < end; ++i) {
        typename S::Pack products{};
        for (std::size_t p = 0; p < left.stride() / S::lanes; ++p) {
          products += S::packs(left[i])[p] * S::packs(right[i])[p];
        }
        sum += S::sum(products) * (weights != nullptr ? weights[i] : 1);
      }
      total = sum;
    });
    return total;
  });
}

}  // namespace

template <class Real>
void multiply_add(Block<Real>& out, double factor, const Block<Real>& tall, const Small& small) {
  Block<Real> scaled(small.rows(), small.columns());
  for (std::size_t r = 0; r < small.rows(); ++r) {
    for (std::size_t c = 0; c < small.columns(); ++c) scaled[r][c] = static_cast<Real>(factor * small[r][c]);
  }
  parallel_blocks(
      tall.rows(), round_up(tall.rows_per_task() / 4, 4), [&](std::size_t begin, std::size_t end) {
        vectorized<Real>([&]<class S>(S) {
          for (std::size_t i = begin; i < end; i += 4) {
            S::template multiply_rows<4>(out[i], out.stride(), tall[i], tall.stride(), 1, scaled[0],
                                         scaled.stride(), tall.columns(), scaled.stride());
          }
        });
      });
}

template <class Real>
Small cross(const Block<Real>& left, const Block<Real>& right) {
  // A fixed number of parts bounds the memory, and keeps the sum independent of the threads.
  constexpr std::size_t most_parts = 32;
  const std::size_t unit = left.rows() < 4 * rows_per_sum ? rows_per_sum / 4 : rows_per_sum;
  const std::size_t length = round_up(left.rows() / most_parts + 1, unit);
  std::vector<Small> parts(left.rows() / length + 1);
  parallel_for(parts.size(), [&](std::size_t part, std::size_t) {
    parts[part] = Small(left.columns(), right.columns());
    const std::size_t end = std::min(left.rows(), (part + 1) * length);
    for (std::size_t first = part * length; first < end; first += rows_per_sum)
      add_cross(parts[part], left, right, first, std::min(end, first + rows_per_sum));
  });
  Small total = std::move(parts[0]);
  for (std::size_t r = 0; r < total.rows(); ++r) {
    for (std::size_t part = 1; part < parts.size(); ++part) {
      for (std::size_t c = 0; c < total.columns(); ++c) total[r][c] += parts[part][r][c];
    }
    for (std::size_t c = 0; &left == &right && c < r; ++c) total[c][r] = total[r][c];
  }
  return total;
}

template <class Real>
double inner(const Block<Real>& left, const Block<Real>& right) {
  return weighted_inner<Real>(left, right, nullptr);
}

template <class Real>
double weighted_squares(const Block<Real>& block, std::span<const Real> weights) {
  return weighted_inner(block, block, weights.data());
}

template <class Real>
Block<Real> sum_rows(const Block<Real>& block, std::span<const Real> weights) {
  const std::size_t length = block.rows_per_task();
  Block<Real> parts(block.rows() / length + 1, block.columns());
  parallel_blocks(block.rows(), length, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      constexpr std::size_t slab = 64;
      for (std::size_t i = begin; i < end; i += slab) {
        S::template multiply_rows<1>(parts[begin / length], 0, &weights[i], 0, 1, block[i], block.stride(),
                                     std::min(slab, end - i), block.stride());
      }
    });
  });
  Block<Real> sums(1, block.columns());
  for (std::size_t part = 0; part < parts.rows(); ++part) {
    for (std::size_t k = 0; k < sums.columns(); ++k) sums[0][k] += parts[part][k];
  }
  return sums;
}

template <class Real>
void add_row_products(std::span<Real> out, double factor, const Block<Real>& block, const Block<Real>& row) {
  parallel_blocks(block.rows(), block.rows_per_task(), [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      constexpr Index consecutive[] = {0, 1, 2, 3};
      for (std::size_t i = begin; i < end; i += 4) {
        typename S::Quad products;
        S::dot_four(products, row[0], block[i], block.stride(), consecutive);
        for (std::size_t t = i; t < std::min(i + 4, end); ++t)
          out[t] += static_cast<Real>(factor) * products[t - i];
      }
    });
  });
}

template <class Real>
std::vector<double> column_products(const Block<Real>& left, const Block<Real>& right) {
  const std::size_t length = left.rows_per_task();
  Block<Real> parts(left.rows() / length + 1, left.columns());
  parallel_blocks(left.rows(), length, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      typename S::Pack* sums = S::packs(parts[begin / length]);
      for (std::size_t i = begin; i < end; ++i) {
        for (std::size_t p = 0; p < left.stride() / S::lanes; ++p)
          sums[p] += S::packs(left[i])[p] * S::packs(right[i])[p];
      }
    });
  });
  std::vector<double> totals(left.columns());
  for (std::size_t part = 0; part < parts.rows(); ++part) {
    for (std::size_t k = 0; k < totals.size(); ++k) totals[k] += parts[part][k];
  }
  return totals;
}

template <class Real>
void scale_rows(Block<Real>& block, std::span<const Real> factors) {
  parallel_blocks(block.rows(), block.rows_per_task(), [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      for (std::size_t i = begin; i < end; ++i) {
        const Real factor = factors[i];
        for (std::size_t p = 0; p < block.stride() / S::lanes; ++p) S::packs(block[i])[p] *= factor;
      }
    });
  });
}

template <class Real>
void randomize(Block<Real>& block, std::size_t first, double size, std::uint64_t seed) {
  const auto unit = static_cast<Real>(size / 128);
  parallel_blocks(block.rows(), block.rows_per_task(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      std::uint64_t bits = 0;
      for (std::size_t c = first; c < block.columns(); ++c, bits >>= 8U) {
        if ((c - first) % 8 == 0) bits = mix(seed, i * block.columns() + c);
        block[i][c] = unit * (static_cast<Real>(bits & 255U) - Real{127.5});
      }
    }
  });
}

template <class Real>
void orthonormalize(Block<Real>& block) {
  // Cholesky QR loses the square of the condition number, so it is repeated until that is small.
  for (int pass = 0; pass < 4; ++pass) {
    Small gram = cross(block, block);
    for (std::size_t c = 0; c < gram.rows(); ++c) {
      // Squares that underflow no longer agree with the column's other products.
      if (gram[c][c] < std::numeric_limits<Real>::min()) gram[c][c] = 0;
    }
    const Whitening whitening = whiten(gram, std::numeric_limits<Real>::epsilon());
    block = multiply(block, whitening.transform);
    if (whitening.least_pivot > 0.2) return;
  }
}

template void multiply_add(Block<float>&, double, const Block<float>&, const Small&);
template void multiply_add(Block<double>&, double, const Block<double>&, const Small&);
template Small cross(const Block<float>&, const Block<float>&);
template Small cross(const Block<double>&, const Block<double>&);
template double inner(const Block<float>&, const Block<float>&);
template double inner(const Block<double>&, const Block<double>&);
template double weighted_squares(const Block<float>&, std::span<const float>);
template double weighted_squares(const Block<double>&, std::span<const double>);
template std::vector<double> column_products(const Block<float>&, const Block<float>&);
template std::vector<double> column_products(const Block<double>&, const Block<double>&);
template Block<float> sum_rows(const Block<float>&, std::span<const float>);
template Block<double> sum_rows(const Block<double>&, std::span<const double>);
template void add_row_products(std::span<float>, double, const Block<float>&, const Block<float>&);
template void add_row_products(std::span<double>, double, const Block<double>&, const Block<double>&);
template void scale_rows(Block<float>&, std::span<const float>);
template void scale_rows(Block<double>&, std::span<const double>);
template void randomize(Block<float>&, std::size_t, double, std::uint64_t);
template void randomize(Block<double>&, std::size_t, double, std::uint64_t);
template void orthonormalize(Block<float>&);
template void orthonormalize(Block<double>&);

}  // namespace foursplit::detail::completion
