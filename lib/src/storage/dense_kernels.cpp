#include <algorithm>
#include <array>
#include <cstring>

#include "core/processor.hpp"
#include "core/vectorized.hpp"
#include "storage/row_kernels.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::kernels {
namespace {

constexpr std::size_t tile_columns = 4;

/// Four shifted columns, cut to some rows.
struct Tile {
  std::array<const double*, tile_columns> values;
  std::array<double, tile_columns> shifts;
  std::size_t rows;
};

/// The slab's columns from `first` on. Past the last, that one is repeated.
Tile tile_of(const Slab<DenseView>& slab, std::size_t first, std::size_t begin, std::size_t end) {
  Tile tile{.rows = end - begin};
  for (std::size_t i = 0; i < tile_columns; ++i) {
    const std::size_t column = slab.columns[std::min(first + i, slab.columns.size() - 1)];
    tile.values[i] = slab.matrix.values + column * slab.matrix.rows + begin;
    tile.shifts[i] = slab.shifts[column];
  }
  return tile;
}

using Pack2 = double __attribute__((vector_size(16)));
using Pack4 = double __attribute__((vector_size(32)));
using Pack8 = double __attribute__((vector_size(64)));

FOURSPLIT_INLINE double total(const Pack2& x) { return x[0] + x[1]; }
FOURSPLIT_INLINE double total(const Pack4& x) {
  return total(__builtin_shufflevector(x, x, 0, 1) + __builtin_shufflevector(x, x, 2, 3));
}
FOURSPLIT_INLINE double total(const Pack8& x) {
  return total(__builtin_shufflevector(x, x, 0, 1, 2, 3) + __builtin_shufflevector(x, x, 4, 5, 6, 7));
}

/// out[v·4 + i] = column i · vector v, with all the sums in registers.
template <class Pack, std::size_t Count>
FOURSPLIT_INLINE void multiply_tile(const Tile& tile, const double* vectors, std::size_t stride,
                                    double* out) {
  constexpr std::size_t lanes = sizeof(Pack) / sizeof(double);
  const std::size_t whole = tile.rows / lanes * lanes;
  Pack sums[Count * tile_columns] = {};
  for (std::size_t row = 0; row < whole; row += lanes) {
    Pack right[Count];
#pragma GCC unroll 4
    for (std::size_t v = 0; v < Count; ++v) std::memcpy(&right[v], vectors + v * stride + row, sizeof(Pack));
#pragma GCC unroll 4
    for (std::size_t i = 0; i < tile_columns; ++i) {
      Pack left;
      std::memcpy(&left, tile.values[i] + row, sizeof(Pack));
      left -= tile.shifts[i];
#pragma GCC unroll 4
      for (std::size_t v = 0; v < Count; ++v) sums[v * tile_columns + i] += left * right[v];
    }
  }
#pragma GCC unroll 16
  for (std::size_t entry = 0; entry < Count * tile_columns; ++entry) out[entry] = total(sums[entry]);
  for (std::size_t row = whole; row < tile.rows; ++row) {
    for (std::size_t v = 0; v < Count; ++v) {
      for (std::size_t i = 0; i < tile_columns; ++i) {
        out[v * tile_columns + i] += (tile.values[i][row] - tile.shifts[i]) * vectors[v * stride + row];
      }
    }
  }
}

/// `Most` vectors at a time: as many as the registers hold.
template <class Pack, std::size_t Most>
FOURSPLIT_INLINE void multiply_with(const Tile& tile, const double* vectors, std::size_t stride,
                                    std::size_t count, double* out) {
  std::size_t v = 0;
  for (; v + Most <= count; v += Most) {
    multiply_tile<Pack, Most>(tile, vectors + v * stride, stride, out + v * tile_columns);
  }
  if constexpr (Most > 1) {
    multiply_with<Pack, Most / 2>(tile, vectors + v * stride, stride, count - v, out + v * tile_columns);
  }
}

void multiply(const Tile& tile, const double* vectors, std::size_t stride, std::size_t count, double* out) {
  with_widest_vectors([&](auto bytes) {
    if constexpr (bytes() == 64) multiply_with<Pack8, 4>(tile, vectors, stride, count, out);
    if constexpr (bytes() == 32) multiply_with<Pack4, 2>(tile, vectors, stride, count, out);
    if constexpr (bytes() == 16) multiply_with<Pack2, 2>(tile, vectors, stride, count, out);
  });
}

/// `stored` values may be read from `values` on: this column's and the later ones'.
FOURSPLIT_VECTORIZED Moments sum_moments(const double* values, std::size_t rows, std::size_t stored,
                                         double shift, const double* weights, const double* vector) {
  // More lanes than one register has, so that no addition waits for the one before.
  constexpr std::size_t lanes = 16;
  constexpr std::size_t lookahead = 512;
  double sums[lanes] = {};
  double squares[lanes] = {};
  double products[lanes] = {};
  std::size_t nonzeros[lanes] = {};
  const auto add = [&](std::size_t i, std::size_t lane) __attribute__((always_inline)) {
    const double shifted = values[i] - shift;
    const double weighted = weights[i] * shifted;
    sums[lane] += weighted;
    squares[lane] += weighted * shifted;
    products[lane] += vector[i] * shifted;
    nonzeros[lane] += values[i] != 0 ? 1 : 0;
  };
  std::size_t i = 0;
  for (; i + lanes <= rows; i += lanes) {
    if (i + lookahead + lanes <= stored) {
      __builtin_prefetch(values + i + lookahead);
      __builtin_prefetch(values + i + lookahead + lanes / 2);
    }
#pragma omp simd
    for (std::size_t lane = 0; lane < lanes; ++lane) add(i + lane, lane);
  }
  for (std::size_t lane = 0; i + lane < rows; ++lane) add(i + lane, lane);
  Moments moments;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    moments.sum += sums[lane];
    moments.squares += squares[lane];
    moments.product += products[lane];
    moments.nonzeros += static_cast<double>(nonzeros[lane]);
  }
  return moments;
}

FOURSPLIT_VECTORIZED void add_tile(const Tile& tile, const std::array<double, tile_columns>& x, double* out) {
  const std::array<const double*, tile_columns> values = tile.values;
  const std::array<double, tile_columns> shifts = tile.shifts;
  const std::array<double, tile_columns> factors = x;
  const std::size_t rows = tile.rows;
#pragma omp simd
  for (std::size_t i = 0; i < rows; ++i) {
    out[i] += factors[0] * (values[0][i] - shifts[0]) + factors[1] * (values[1][i] - shifts[1]) +
              factors[2] * (values[2][i] - shifts[2]) + factors[3] * (values[3][i] - shifts[3]);
  }
}

FOURSPLIT_VECTORIZED void weigh(const double* values, double shift, const double* weights, std::size_t rows,
                                double* out) {
#pragma omp simd
  for (std::size_t i = 0; i < rows; ++i) out[i] = weights[i] * (values[i] - shift);
}

}  // namespace

Moments moments(const DenseView& matrix, std::size_t column, double shift, const double* weights,
                const double* vector) {
  return sum_moments(matrix.values + column * matrix.rows, matrix.rows,
                     (matrix.columns - column) * matrix.rows, shift, weights, vector);
}

void correlate(const Slab<DenseView>& slab, const double* vectors, std::size_t count, double* out) {
  // Runs long enough for the prefetcher, short enough for the vectors to stay in the second-level cache.
  const std::size_t run = std::max<std::size_t>(32768 / count / 8 * 8, 512);
  Vector products(tile_columns * count);
  for (std::size_t begin = slab.begin; begin < slab.end; begin += run) {
    const std::size_t end = std::min(begin + run, slab.end);
    for (std::size_t first = 0; first < slab.columns.size(); first += tile_columns) {
      multiply(tile_of(slab, first, begin, end), vectors + begin, slab.matrix.rows, count, products.data());
      for (std::size_t i = 0; i < std::min(tile_columns, slab.columns.size() - first); ++i) {
        for (std::size_t v = 0; v < count; ++v)
          out[(first + i) * count + v] += products[v * tile_columns + i];
      }
    }
  }
}

void add_product(const Slab<DenseView>& slab, const double* x, double* out) {
  for (std::size_t first = 0; first < slab.columns.size(); first += tile_columns) {
    std::array<double, tile_columns> factors = {};
    std::copy_n(x + first, std::min(tile_columns, slab.columns.size() - first), factors.begin());
    add_tile(tile_of(slab, first, slab.begin, slab.end), factors, out + slab.begin);
  }
}

void gram_rows(const Slab<DenseView>& slab, std::size_t first, const double* weights, double* out) {
  constexpr std::size_t run = 512;         // A tile stays in the first-level cache,
  constexpr std::size_t panel_size = 128;  // and the weighted columns in the second.
  constexpr std::size_t stride = run + 8;
  const std::size_t size = slab.columns.size();
  Vector weighted(std::min(panel_size, size - first) * stride);
  std::array<double, panel_size * tile_columns> products;
  for (std::size_t begin = slab.begin; begin < slab.end; begin += run) {
    const std::size_t end = std::min(begin + run, slab.end);
    for (std::size_t low = first; low < size; low += panel_size) {
      const std::size_t high = std::min(low + panel_size, size);
      for (std::size_t i = low; i < high; ++i) {
        const std::size_t column = slab.columns[i];
        weigh(slab.matrix.values + column * slab.matrix.rows + begin, slab.shifts[column], weights + begin,
              end - begin, &weighted[(i - low) * stride]);
      }
      for (std::size_t left = 0; left < high; left += tile_columns) {
        const std::size_t top = std::max(left, low);
        multiply(tile_of(slab, left, begin, end), &weighted[(top - low) * stride], stride, high - top,
                 products.data());
        for (std::size_t i = top; i < high; ++i) {
          double* row = out + triangle(i) - triangle(first) + left;
          const std::size_t count = std::min(tile_columns, i + 1 - left);
          for (std::size_t j = 0; j < count; ++j) row[j] += products[(i - top) * tile_columns + j];
        }
      }
    }
  }
}

}  // namespace foursplit::detail::kernels
