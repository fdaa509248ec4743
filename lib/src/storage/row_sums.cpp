#include "storage/row_sums.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "storage/row_kernels.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {
namespace {

/// Less work than this is not worth another thread's time.
constexpr std::size_t task_entries = std::size_t{1} << 16U;
constexpr std::size_t max_row_parts = 16;
/// So many sums stay in the second-level cache.
constexpr std::size_t cached_rows = std::size_t{1} << 16U;
/// The most numbers held in partial sums.
constexpr std::size_t partial_capacity = std::size_t{1} << 19U;

std::size_t columns_per_task(std::size_t columns, std::size_t entries) {
  const std::size_t wanted = columns * task_entries / std::max<std::size_t>(entries, 1);
  return (wanted / 4 + 1) * 4;
}

std::size_t row_parts(std::size_t rows, std::size_t work) {
  return std::clamp<std::size_t>(std::min(rows / 4096, work / task_entries), 1, max_row_parts);
}

/// Part `index` of `parts` begins at this row.
std::size_t row_cut(std::size_t rows, std::size_t index, std::size_t parts) {
  return index == parts ? rows : rows * index / parts / 8 * 8;
}

template <class View>
void correlate_by_columns(const View& matrix, const double* shifts, std::span<const Index> columns,
                          FunctionRef<void(const kernels::Slab<View>&, std::size_t)> task) {
  const std::size_t block = columns_per_task(columns.size(), stored_entries(matrix, columns));
  parallel_blocks(columns.size(), block, [&](std::size_t begin, std::size_t end) {
    task({matrix, shifts, columns.subspan(begin, end - begin), 0, matrix.rows}, begin);
  });
}

/// Adds up what add(begin, end, sums) gives for parts of the rows.
void sum_by_rows(std::size_t rows, std::size_t parts, std::span<double> out,
                 FunctionRef<void(std::size_t, std::size_t, double*)> add) {
  Vector partial((parts - 1) * out.size(), 0.0);
  parallel_for(parts, [&](std::size_t part, std::size_t) {
    add(row_cut(rows, part, parts), row_cut(rows, part + 1, parts),
        part == 0 ? out.data() : partial.data() + (part - 1) * out.size());
  });
  for (std::size_t part = 1; part < parts; ++part) {
    combine(out, 1, out, 1, std::span(partial).subspan((part - 1) * out.size(), out.size()));
  }
}

void correlate_dense(const DenseView& matrix, const double* shifts, std::span<const Index> columns,
                     const double* vectors, std::size_t count, std::span<double> out) {
  // Long vectors are read part by part, so that they stay in the cache.
  const std::size_t parts =
      std::min(row_parts(matrix.rows * count / 4, matrix.rows * count * columns.size()), matrix.rows / 512);
  if (parts > 1 && parts * out.size() <= partial_capacity) {
    sum_by_rows(matrix.rows, parts, out, [&](std::size_t begin, std::size_t end, double* sums) {
      kernels::correlate({matrix, shifts, columns, begin, end}, vectors, count, sums);
    });
    return;
  }
  correlate_by_columns<DenseView>(matrix, shifts, columns, [&](const auto& slab, std::size_t first) {
    kernels::correlate(slab, vectors, count, out.data() + first * count);
  });
}

void correlate_sparse(const SparseView& matrix, const double* shifts, std::span<const Index> columns,
                      const double* vectors, std::size_t count, std::span<double> out) {
  Vector interleaved;
  for (std::size_t done = 0; done < count; done += kernels::sparse_lanes) {
    const std::size_t batch = std::min(count - done, kernels::sparse_lanes);
    const std::size_t lanes = kernels::lanes_for(batch);
    const double* source = vectors + done * matrix.rows;
    if (batch > 1) {
      interleaved.resize(matrix.rows * lanes);
      parallel_blocks(matrix.rows, task_entries / lanes, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) {
          for (std::size_t v = 0; v < lanes; ++v) {
            interleaved[i * lanes + v] = v < batch ? source[v * matrix.rows + i] : 0;
          }
        }
      });
      source = interleaved.data();
    }
    correlate_by_columns<SparseView>(matrix, shifts, columns, [&](const auto& slab, std::size_t first) {
      kernels::correlate(slab, source, batch, out.data() + first * count + done, count);
    });
  }
}

template <class View>
void gram_of(const View& matrix, const double* shifts, std::span<const Index> columns, std::size_t first,
             const double* weights, std::span<double> out) {
  const std::size_t entries = stored_entries(matrix, columns);
  // Each part has a triangle of its own to clear and add.
  const std::size_t parts =
      std::min(row_parts(matrix.rows, entries), std::min(partial_capacity, entries / 2) / out.size() + 1);
  if (parts > 1 || std::is_same_v<View, SparseView>) {
    sum_by_rows(matrix.rows, parts, out, [&](std::size_t begin, std::size_t end, double* sums) {
      kernels::gram_rows(kernels::Slab<View>{matrix, shifts, columns, begin, end}, first, weights, sums);
    });
    return;
  }
  // Few rows: each task takes some rows of the triangle instead.
  parallel_blocks(columns.size() - first, 32, [&](std::size_t begin, std::size_t end) {
    kernels::gram_rows(kernels::Slab<View>{matrix, shifts, columns.first(first + end), 0, matrix.rows},
                       first + begin, weights, out.data() + triangle(first + begin) - triangle(first));
  });
}

}  // namespace

std::size_t stored_entries(const MatrixView& matrix, std::span<const Index> columns) {
  const auto* sparse = std::get_if<SparseView>(&matrix);
  if (sparse == nullptr) return rows_of(matrix) * columns.size();
  if (columns.size() == sparse->columns) return sparse->starts[sparse->columns];
  std::size_t entries = 0;
  for (const Index j : columns) entries += sparse->starts[j + 1] - sparse->starts[j];
  return entries;
}

void column_moments(const ShiftedView& data, std::span<const double> weights, std::span<const double> vector,
                    std::span<Moments> out) {
  const auto* dense = std::get_if<DenseView>(&data.matrix);
  const auto* sparse = std::get_if<SparseView>(&data.matrix);
  Vector pairs(dense != nullptr ? 0 : 2 * weights.size());
  for (std::size_t i = 0; 2 * i < pairs.size(); ++i) {
    pairs[2 * i] = weights[i];
    pairs[2 * i + 1] = vector[i];
  }
  const std::size_t entries = dense != nullptr ? dense->rows * out.size() : sparse->starts[out.size()];
  parallel_blocks(out.size(), columns_per_task(out.size(), entries), [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      out[j] = dense != nullptr ? kernels::moments(*dense, j, data.shifts[j], weights.data(), vector.data())
                                : kernels::moments(*sparse, j, data.shifts[j], pairs.data());
    }
  });
}

void correlate(const ShiftedView& data, std::span<const Index> columns, std::span<const double> vectors,
               std::size_t count, std::span<double> out) {
  std::ranges::fill(out, 0.0);
  if (const auto* dense = std::get_if<DenseView>(&data.matrix)) {
    correlate_dense(*dense, data.shifts, columns, vectors.data(), count, out);
  } else {
    correlate_sparse(std::get<SparseView>(data.matrix), data.shifts, columns, vectors.data(), count, out);
  }
}

void add_product(const ShiftedView& data, std::span<const Index> columns, std::span<const double> x,
                 std::span<double> out) {
  std::size_t parts = row_parts(out.size(), stored_entries(data.matrix, columns));
  // Each part must search every sparse column for its rows. The result does not depend on the parts.
  if (std::holds_alternative<SparseView>(data.matrix))
    parts = std::min(parts, thread_count() * (1 + out.size() / cached_rows / thread_count()));
  parallel_for(parts, [&](std::size_t part, std::size_t) {
    std::visit(
        [&]<class View>(const View& matrix) {
          kernels::add_product(
              kernels::Slab<View>{matrix, data.shifts, columns, row_cut(out.size(), part, parts),
                                  row_cut(out.size(), part + 1, parts)},
              x.data(), out.data());
        },
        data.matrix);
  });
}

void gram_rows(const ShiftedView& data, std::span<const Index> columns, std::size_t first,
               std::span<const double> weights, std::span<double> out) {
  if (out.empty()) return;
  std::ranges::fill(out, 0.0);
  std::visit([&](const auto& matrix) { gram_of(matrix, data.shifts, columns, first, weights.data(), out); },
             data.matrix);
}

}  // namespace foursplit::detail
