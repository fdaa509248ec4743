#include "samples/training/ranges.hpp"

#include <algorithm>

#include "core/infinity.hpp"
#include "core/parallel.hpp"
#include "core/vectorized.hpp"
#include "storage/column_entries.hpp"

namespace foursplit::detail {
namespace {

FOURSPLIT_VECTORIZED Bounds range_of_all(const double* values, std::size_t count) {
  double least = infinity;
  double most = -infinity;
#pragma omp simd reduction(min : least) reduction(max : most)
  for (std::size_t i = 0; i < count; ++i) {
    least = values[i] < least ? values[i] : least;
    most = values[i] > most ? values[i] : most;
  }
  return {least, most};
}

Bounds range_of(const MatrixView& matrix, Index column, std::span<const double> weights,
                std::size_t counted_rows) {
  const auto* dense = std::get_if<DenseView>(&matrix);
  if (dense != nullptr && counted_rows == dense->rows)
    return range_of_all(dense->column(column).data(), dense->rows);
  Bounds range{infinity, -infinity};
  const auto include = [&range](double value) {
    range = {std::min(range.lower, value), std::max(range.upper, value)};
  };
  std::size_t entries = 0;
  for_each_entry(matrix, column, [&](std::size_t row, double value) {
    if (!weights.empty() && weights[row] == 0) return;
    include(value);
    ++entries;
  });
  if (entries < counted_rows) include(0);
  return range;
}

}  // namespace

std::vector<Bounds> column_ranges(const MatrixView& matrix, std::span<const Index> columns,
                                  std::span<const double> weights, const Reducer& reducer) {
  const std::size_t counted_rows = rows_of(matrix) - std::ranges::count(weights, 0.0);
  std::vector<double> ends(2 * columns.size());  // The least is negated, for one reduction.
  parallel_blocks(columns.size(), 1 + 100'000 / (rows_of(matrix) + 1),
                  [&](std::size_t begin, std::size_t end) {
                    for (std::size_t c = begin; c < end; ++c) {
                      const Bounds range = range_of(matrix, columns[c], weights, counted_rows);
                      ends[2 * c] = -range.lower;
                      ends[2 * c + 1] = range.upper;
                    }
                  });
  reducer.max(ends);
  std::vector<Bounds> ranges(columns.size());
  // Adding 0 drops the sign of a zero, which would depend on the order of the rows.
  for (std::size_t c = 0; c < ranges.size(); ++c) ranges[c] = {-ends[2 * c] + 0.0, ends[2 * c + 1] + 0.0};
  return ranges;
}

}  // namespace foursplit::detail
