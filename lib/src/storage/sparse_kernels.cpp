#include <algorithm>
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

template <std::size_t Lanes>
FOURSPLIT_INLINE void correlate_lanes(const Slab<SparseView>& slab, const double* vectors, std::size_t count,
                                      double* out, std::size_t stride) {
  const Index* indices = slab.matrix.indices;
  const double* values = slab.matrix.values;
  for (const Index column : slab.columns) {
    const double shift = slab.shifts[column];
    const std::size_t end = slab.matrix.starts[column + 1];
    // Two sums, so that one need not wait for the other's addition.
    double even[Lanes] = {};
    double odd[Lanes] = {};
    const auto add = [&](double* sums, std::size_t entry) __attribute__((always_inline)) {
      const double* row = vectors + std::size_t{indices[entry]} * Lanes;
      const double value = values[entry] - shift;
#pragma omp simd
      for (std::size_t v = 0; v < Lanes; ++v) sums[v] += value * row[v];
    };
    std::size_t entry = slab.matrix.starts[column];
    for (; entry + 1 < end; entry += 2) {
      add(even, entry);
      add(odd, entry + 1);
    }
    if (entry < end) add(even, entry);
    for (std::size_t v = 0; v < Lanes; ++v) {
      if (v < count) out[v] += even[v] + odd[v];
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

/// Multiplies the columns' entries row by row, in blocks of rows that it transposes within the cache.
class GramBuilder {
 public:
  static constexpr std::size_t block = 2048;

  GramBuilder(const Slab<SparseView>& slab, const double* weights)
      : slab_(slab), weights_(weights), cursors_(slab.columns.size()), stops_(slab.columns.size()) {
    for (std::size_t i = 0; i < stops_.size(); ++i)
      stops_[i] = seek(slab.matrix, slab.columns[i], slab.begin);
  }

  void add_block(std::size_t begin, std::size_t end, std::size_t first, double* out) {
    lay_out(begin, end);
    const SparseView& matrix = slab_.matrix;
    for (std::size_t i = 0; i < cursors_.size(); ++i) {
      const double shift = slab_.shifts[slab_.columns[i]];
      double* sums = i < first ? nullptr : out + triangle(i) - triangle(first);
      for (std::size_t entry = cursors_[i]; entry < stops_[i]; ++entry) {
        const double weight = weights_[matrix.indices[entry]];
        if (weight == 0) continue;
        const std::size_t row = matrix.indices[entry] - begin;
        const double value = matrix.values[entry] - shift;
        const std::size_t last = filled_[row]++;
        positions_[last] = i;
        values_[last] = value;
        if (sums == nullptr) continue;
        const double weighted = weight * value;
        for (std::size_t other = starts_[row]; other <= last; ++other) {
          sums[positions_[other]] += weighted * values_[other];
        }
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
    filled_ = starts_;
    positions_.resize(starts_.back());
    values_.resize(starts_.back());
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

Moments moments(const SparseView& matrix, std::size_t column, double shift, const double* weights,
                const double* vector) {
  Moments result;
  std::size_t nonzeros = 0;
  for (std::size_t entry = matrix.starts[column]; entry < matrix.starts[column + 1]; ++entry) {
    const double shifted = matrix.values[entry] - shift;
    const double weighted = weights[matrix.indices[entry]] * shifted;
    result.sum += weighted;
    result.squares += weighted * shifted;
    result.product += vector[matrix.indices[entry]] * shifted;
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
  GramBuilder builder(slab, weights);
  for (std::size_t begin = slab.begin; begin < slab.end; begin += GramBuilder::block) {
    builder.add_block(begin, std::min(begin + GramBuilder::block, slab.end), first, out);
  }
}

}  // namespace foursplit::detail::kernels
