#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "core/vectorized.hpp"
#include "storage/row_kernels.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::kernels {
namespace {

/// The position of the column's first entry at or below `row`.
std::size_t seek(const SparseView& matrix, std::size_t column, std::size_t row) {
  if (row == 0) return matrix.starts[column];
  if (row == matrix.rows) return matrix.starts[column + 1];
  return std::lower_bound(matrix.indices + matrix.starts[column], matrix.indices + matrix.starts[column + 1],
                          row) -
         matrix.indices;
}

/// How many entries ahead to ask for a vector's row, which is rarely in the nearest caches.
constexpr std::size_t lookahead = 48;

/// sums = Σ (value − shift) · that row of the interleaved vectors, over the entries from `begin` to `end`.
/// Entries below `prefetch_end` ask for a later one's row.
template <std::size_t Lanes>
FOURSPLIT_INLINE void sum_rows(const SparseView& matrix, std::size_t begin, std::size_t end, double shift,
                               const double* vectors, std::size_t first_row, std::size_t prefetch_end,
                               std::array<double, Lanes>& sums) {
  // Two sums, so that one need not wait for the other's addition.
  double even[Lanes] = {};
  double odd[Lanes] = {};
  const auto add = [&](double* partial, std::size_t entry, bool prefetch) __attribute__((always_inline)) {
    if (prefetch) __builtin_prefetch(vectors + std::size_t{matrix.indices[entry + lookahead]} * Lanes);
    const double* row = vectors + (matrix.indices[entry] - first_row) * Lanes;
    const double value = matrix.values[entry] - shift;
#pragma omp simd
    for (std::size_t v = 0; v < Lanes; ++v) partial[v] += value * row[v];
  };
  std::size_t entry = begin;
  for (; end <= prefetch_end && entry + 1 < end; entry += 2) {
    add(even, entry, true);
    add(odd, entry + 1, true);
  }
  for (; entry + 1 < end; entry += 2) {
    add(even, entry, false);
    add(odd, entry + 1, false);
  }
  if (entry < end) add(even, entry, false);
#pragma omp simd
  for (std::size_t v = 0; v < Lanes; ++v) sums[v] = even[v] + odd[v];
}

/// Among scattered reads the processor loses track of the entries' own stream, so each column asks for the
/// entries that come a few short columns later.
FOURSPLIT_INLINE void prefetch_entries(const SparseView& matrix, std::size_t column) {
  constexpr std::size_t distance = 256;
  const std::size_t entry = matrix.starts[column] + distance;
  if (entry + 32 > matrix.starts[matrix.columns]) return;
  for (std::size_t line = 0; line < 4; ++line) __builtin_prefetch(matrix.values + entry + 8 * line);
  for (std::size_t line = 0; line < 2; ++line) __builtin_prefetch(matrix.indices + entry + 16 * line);
}

/// Asking for rows pays where the vectors outgrow the cache and a column's entries lie far apart.
std::size_t prefetch_end(const SparseView& matrix, std::size_t lanes) {
  const std::size_t entries = matrix.starts[matrix.columns];
  const bool scattered = matrix.rows * lanes > 131'072 && entries / 8 < matrix.rows * matrix.columns / 256;
  return scattered && entries > lookahead ? entries - lookahead : 0;
}

template <std::size_t Lanes>
FOURSPLIT_INLINE void correlate_lanes(const Slab<SparseView>& slab, const double* vectors, std::size_t count,
                                      double* out, std::size_t stride) {
  const SparseView matrix = slab.matrix;
  const std::size_t limit = prefetch_end(matrix, Lanes);
  for (const Index column : slab.columns) {
    prefetch_entries(matrix, column);
    std::array<double, Lanes> sums;
    sum_rows(matrix, matrix.starts[column], matrix.starts[column + 1], slab.shifts[column], vectors, 0, limit,
             sums);
    for (std::size_t v = 0; v < Lanes; ++v) {
      if (v < count) out[v] = sums[v];
    }
    out += stride;
  }
}

FOURSPLIT_VECTORIZED void correlate_any(const Slab<SparseView>& slab, const double* vectors,
                                        std::size_t count, double* out, std::size_t stride) {
  switch (lanes_for(count)) {
    case 1:
      return correlate_lanes<1>(slab, vectors, count, out, stride);
    case 2:
      return correlate_lanes<2>(slab, vectors, count, out, stride);
    case 4:
      return correlate_lanes<4>(slab, vectors, count, out, stride);
    default:
      return correlate_lanes<sparse_lanes>(slab, vectors, count, out, stride);
  }
}

/// Where rising `indices` first reach `row`, between two entries. Its steps have no branch to mispredict.
FOURSPLIT_INLINE std::size_t first_not_below(const Index* indices, std::size_t begin, std::size_t end,
                                             std::size_t row) {
  for (std::size_t count = end - begin; count > 1; count -= count / 2)
    begin += indices[begin + count / 2 - 1] < row ? count / 2 : 0;
  return begin + (begin < end && indices[begin] < row ? 1 : 0);
}

/// For columns that are far from empty: writes out a few at a time, and multiplies the others by those.
FOURSPLIT_VECTORIZED void gram_by_panels(const Slab<SparseView>& slab, std::size_t first,
                                         const double* weights, double* out) {
  constexpr std::size_t lanes = 16;
  constexpr std::size_t block = 1024;
  const SparseView matrix = slab.matrix;
  const std::size_t size = slab.columns.size();
  std::vector<std::size_t> begins(size);
  std::vector<std::size_t> ends(size);
  for (std::size_t i = 0; i < size; ++i) ends[i] = seek(matrix, slab.columns[i], slab.begin);
  Vector panel(block * lanes, 0.0);
  // For each panel and each column, the sums of its lanes.
  Vector products((size - first + lanes - 1) / lanes * size * lanes, 0.0);
  for (std::size_t top = slab.begin; top < slab.end; top += block) {
    const std::size_t bottom = std::min(top + block, slab.end);
    for (std::size_t i = 0; i < size; ++i) {
      begins[i] = ends[i];
      const std::size_t last = std::min<std::size_t>(matrix.starts[slab.columns[i] + 1], begins[i] + block);
      ends[i] = first_not_below(matrix.indices, begins[i], last, bottom);
    }
    for (std::size_t low = first; low < size; low += lanes) {
      const std::size_t high = std::min(low + lanes, size);
      for (std::size_t i = low; i < high; ++i) {
        const double shift = slab.shifts[slab.columns[i]];
        for (std::size_t entry = begins[i]; entry < ends[i]; ++entry) {
          const std::size_t row = matrix.indices[entry];
          panel[(row - top) * lanes + i - low] = weights[row] * (matrix.values[entry] - shift);
        }
      }
      // Each panel meets the columns before its end.
      for (std::size_t j = 0; j < high; ++j) {
        std::array<double, lanes> sums;
        sum_rows(matrix, begins[j], ends[j], slab.shifts[slab.columns[j]], panel.data(), top, 0, sums);
        double* totals = &products[(low - first) * size + j * lanes];
#pragma omp simd
        for (std::size_t lane = 0; lane < lanes; ++lane) totals[lane] += sums[lane];
      }
      for (std::size_t i = low; i < high; ++i) {
        for (std::size_t entry = begins[i]; entry < ends[i]; ++entry)
          panel[(matrix.indices[entry] - top) * lanes + i - low] = 0;
      }
    }
  }
  for (std::size_t i = first; i < size; ++i) {
    const std::size_t lane = (i - first) % lanes;
    const double* totals = &products[(i - first - lane) * size + lane];
    for (std::size_t j = 0; j <= i; ++j) out[triangle(i) - triangle(first) + j] += totals[j * lanes];
  }
}

/// Multiplies the columns' entries row by row, in blocks of rows that it transposes within the cache.
class GramBuilder {
 public:
  static constexpr std::size_t block = 1024;

  GramBuilder(const Slab<SparseView>& slab, const double* weights)
      : slab_(slab), weights_(weights), cursors_(slab.columns.size()), stops_(slab.columns.size()) {
    for (std::size_t i = 0; i < stops_.size(); ++i)
      stops_[i] = seek(slab.matrix, slab.columns[i], slab.begin);
  }

  void add_block(std::size_t begin, std::size_t end, std::size_t first, double* out) {
    lay_out(begin, end);
    transpose(begin);
    for (std::size_t row = 0; row < end - begin; ++row) {
      const double weight = weights_[begin + row];
      const Index* positions = positions_.data() + starts_[row];
      std::size_t count = starts_[row + 1] - starts_[row];
      if (weight == 0) continue;
      const double* values = values_.data() + starts_[row];
      const auto sums_of = [&](std::size_t i) { return out + (triangle(positions[i]) - triangle(first)); };
      // Four rows of the triangle at a time share the reading of the entries before them.
      for (; count >= 4 && positions[count - 4] >= first; count -= 4) {
        const std::size_t low = count - 4;
        const std::array sums = {sums_of(low), sums_of(low + 1), sums_of(low + 2), sums_of(low + 3)};
        const std::array factors = {weight * values[low], weight * values[low + 1], weight * values[low + 2],
                                    weight * values[low + 3]};
        const auto add = [&](std::size_t other, std::size_t from) __attribute__((always_inline)) {
          const std::size_t position = positions[other];
          const double value = values[other];
          for (std::size_t i = from; i < 4; ++i) sums[i][position] += factors[i] * value;
        };
        for (std::size_t other = 0; other <= low; ++other) add(other, 0);
        for (std::size_t i = 1; i < 4; ++i) add(low + i, i);
      }
      for (; count > 0 && positions[count - 1] >= first; --count) {
        double* sums = sums_of(count - 1);
        const double factor = weight * values[count - 1];
        for (std::size_t other = 0; other < count; ++other) sums[positions[other]] += factor * values[other];
      }
    }
  }

 private:
  /// Finds each column's entries in the block, and makes room for each row.
  void lay_out(std::size_t begin, std::size_t end) {
    const SparseView& matrix = slab_.matrix;
    starts_.assign(end - begin + 1, 0);
    for (std::size_t i = 0; i < cursors_.size(); ++i) {
      const std::size_t last = matrix.starts[slab_.columns[i] + 1];
      std::size_t entry = cursors_[i] = stops_[i];
      for (; entry < last && matrix.indices[entry] < end; ++entry)
        ++starts_[matrix.indices[entry] - begin + 1];
      stops_[i] = entry;
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    positions_.resize(starts_.back());
    values_.resize(starts_.back());
  }

  void transpose(std::size_t begin) {
    const SparseView matrix = slab_.matrix;
    filled_ = starts_;
    for (std::size_t i = 0; i < cursors_.size(); ++i) {
      const double shift = slab_.shifts[slab_.columns[i]];
      for (std::size_t entry = cursors_[i]; entry < stops_[i]; ++entry) {
        const std::size_t place = filled_[matrix.indices[entry] - begin]++;
        positions_[place] = i;
        values_[place] = matrix.values[entry] - shift;
      }
    }
  }

  const Slab<SparseView>& slab_;
  const double* weights_;
  std::vector<std::size_t> cursors_;
  std::vector<std::size_t> stops_;
  std::vector<Index> starts_;
  std::vector<Index> filled_;
  Buffer<Index> positions_;
  Vector values_;
};

}  // namespace

Moments moments(const SparseView& matrix, std::size_t column, double shift, const double* pairs) {
  Moments result;
  std::size_t nonzeros = 0;
  const std::size_t end = matrix.starts[column + 1];
  const bool prefetches = end <= prefetch_end(matrix, 2);
  prefetch_entries(matrix, column);
  for (std::size_t entry = matrix.starts[column]; entry < end; ++entry) {
    if (prefetches) __builtin_prefetch(pairs + 2 * std::size_t{matrix.indices[entry + lookahead]});
    const double shifted = matrix.values[entry] - shift;
    const double* row = pairs + 2 * std::size_t{matrix.indices[entry]};
    const double weighted = row[0] * shifted;
    result.sum += weighted;
    result.squares += weighted * shifted;
    result.product += row[1] * shifted;
    nonzeros += matrix.values[entry] != 0 ? 1 : 0;
  }
  result.nonzeros = static_cast<double>(nonzeros);
  return result;
}

void correlate(const Slab<SparseView>& slab, const double* vectors, std::size_t count, double* out,
               std::size_t stride) {
  correlate_any(slab, vectors, count, out, stride);
}

void add_product(const Slab<SparseView>& slab, const double* x, double* out) {
  const SparseView& matrix = slab.matrix;
  for (std::size_t i = 0; i < slab.columns.size(); ++i) {
    const std::size_t column = slab.columns[i];
    const double factor = x[i];
    const double shift = slab.shifts[column];
    const std::size_t end = seek(matrix, column, slab.end);
#pragma GCC unroll 4
    for (std::size_t entry = seek(matrix, column, slab.begin); entry < end; ++entry) {
      out[matrix.indices[entry]] += factor * (matrix.values[entry] - shift);
    }
  }
}

void gram_rows(const Slab<SparseView>& slab, std::size_t first, const double* weights, double* out) {
  const std::size_t size = slab.columns.size();
  if (size <= 256 && 64 * stored_entries(slab.matrix, slab.columns) > (size + 16) * slab.matrix.rows) {
    gram_by_panels(slab, first, weights, out);
    return;
  }
  GramBuilder builder(slab, weights);
  for (std::size_t begin = slab.begin; begin < slab.end; begin += GramBuilder::block) {
    builder.add_block(begin, std::min(begin + GramBuilder::block, slab.end), first, out);
  }
}

}  // namespace foursplit::detail::kernels
