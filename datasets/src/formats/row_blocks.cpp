#include "formats/row_blocks.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/parallel.hpp"
#include "input/pieces.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t gathered_entries = limits::unless_fuzzing(std::size_t{1} << 20U, 20);

/// Each block's first row, and then the number of rows.
std::vector<std::size_t> first_rows_of(const std::vector<RowBlock>& blocks) {
  std::vector<std::size_t> firsts = {0};
  for (const RowBlock& block : blocks) firsts.push_back(firsts.back() + block.ends.size());
  return firsts;
}

/// Also asks for the next cache line, since the processor does not foresee hundreds of streams.
template <class T>
void put(Buffer<T>& buffer, std::size_t place, T item) {
  buffer[place] = item;
  __builtin_prefetch(buffer.data() + std::min(place + 64 / sizeof(T), buffer.size()), 1);
}

/// Writing each entry straight to its column would miss the cache nearly every time. So the entries go to
/// one of a few hundred bands of neighbouring columns first, and each band is then sorted within the cache.
class ColumnSorter {
 public:
  ColumnSorter(std::vector<RowBlock>& blocks, std::size_t columns)
      : blocks_(blocks),
        first_rows_(first_rows_of(blocks)),
        matrix_{first_rows_.back(), columns, Buffer<std::size_t>(columns + 1)} {
    for (const RowBlock& block : blocks) count_ += block.values.size();
    // Each part has its own counts, which must stay small beside the entries.
    parts_ = std::clamp<std::size_t>(count_ / (4 * columns + 50'000), 1, thread_count());
  }

  SparseMatrix run() {
    plan_bands();
    // The values move first and are freed before the rows move, so that the entries are never held twice.
    move_values();
    move_rows();
    std::vector<Scratch> scratch(thread_count());
    const std::size_t tasks = 1 + count_ / 200'000;
    parallel_for(tasks, [&](std::size_t task, std::size_t thread) {
      for (std::size_t band = task; band < bands(); band += tasks) sort_band(band, scratch[thread]);
    });
    return std::move(matrix_);
  }

 private:
  /// A column's place in its band. A key is the band's number followed by these bits.
  using Offset = std::uint16_t;
  static constexpr unsigned offset_bits = 16;
  static constexpr std::size_t usual_bands = limits::unless_fuzzing(256, 3);

  struct Scratch {
    Buffer<Index> rows;
    Buffer<double> values;
    std::vector<std::size_t> cursors;
  };

  std::size_t bands() const { return first_columns_.size() - 1; }

  template <class Visit>
  void for_each_block(const Visit& visit) {
    parallel_for(parts_, [&](std::size_t part, std::size_t) {
      const std::size_t end = blocks_.size() * (part + 1) / parts_;
      for (std::size_t b = blocks_.size() * part / parts_; b < end; ++b) visit(b, part);
    });
  }

  void plan_bands() {
    const std::size_t columns = matrix_.columns;
    Buffer<Index> counts(parts_ * columns, 0);
    for_each_block([&](std::size_t b, std::size_t part) {
      Index* own = counts.data() + part * columns;
      for (const Index column : blocks_[b].columns) ++own[column];
    });
    Buffer<std::size_t>& starts = matrix_.starts;
    starts[0] = 0;
    keys_.resize(columns);
    for (std::size_t j = 0; j < columns; ++j) {
      starts[j + 1] = starts[j];
      for (std::size_t part = 0; part < parts_; ++part) starts[j + 1] += counts[part * columns + j];
      if (j == 0 || (j - first_columns_.back()) >> offset_bits != 0 ||
          starts[j + 1] - starts[first_columns_.back()] > count_ / usual_bands) {
        first_columns_.push_back(j);
      }
      keys_[j] = static_cast<Index>(bands() << offset_bits | (j - first_columns_.back()));
    }
    first_columns_.push_back(columns);
    cursors_.assign(parts_, std::vector<std::size_t>(bands()));
    for (std::size_t band = 0, next = 0; band < bands(); ++band) {
      for (std::size_t part = 0; part < parts_; ++part) {
        cursors_[part][band] = next;
        const Index* own = counts.data() + part * columns;
        next = std::accumulate(own + first_columns_[band], own + first_columns_[band + 1], next);
      }
    }
  }

  /// Also turns the blocks' columns into keys.
  void move_values() {
    std::vector<std::vector<std::size_t>> cursors = cursors_;
    matrix_.values.resize(count_);
    for_each_block([&](std::size_t b, std::size_t part) {
      RowBlock& block = blocks_[b];
      for (Index& column : block.columns) column = keys_[column];
      std::size_t* next = cursors[part].data();
      for (std::size_t k = 0; k < block.values.size(); ++k)
        put(matrix_.values, next[block.columns[k] >> offset_bits]++, block.values[k]);
      discard(block.values);
    });
  }

  void move_rows() {
    matrix_.indices.resize(count_);
    offsets_.resize(count_);
    for_each_block([&](std::size_t b, std::size_t part) {
      RowBlock& block = blocks_[b];
      std::size_t* next = cursors_[part].data();
      for (std::size_t i = 0, k = 0; i < block.ends.size(); ++i) {
        const auto row = static_cast<Index>(first_rows_[b] + i);
        for (const std::size_t end = block.ends[i]; k < end; ++k) {
          const Index key = block.columns[k];
          const std::size_t to = next[key >> offset_bits]++;
          put(matrix_.indices, to, row);
          put(offsets_, to, static_cast<Offset>(key));
        }
      }
      discard(block.columns);
    });
  }

  void sort_band(std::size_t band, Scratch& scratch) {
    const std::size_t* first = &matrix_.starts[first_columns_[band]];
    const std::size_t* last = &matrix_.starts[first_columns_[band + 1]];
    if (last - first == 1) return;
    const std::size_t size = *last - *first;
    scratch.cursors.assign(first, last);
    scratch.rows.clear();
    scratch.values.clear();
    append(scratch.rows, std::span(matrix_.indices).subspan(*first, size));
    append(scratch.values, std::span(matrix_.values).subspan(*first, size));
    const Offset* offsets = offsets_.data() + *first;
    for (std::size_t k = 0; k < size; ++k) {
      const std::size_t to = scratch.cursors[offsets[k]]++;
      matrix_.indices[to] = scratch.rows[k];
      matrix_.values[to] = scratch.values[k];
    }
  }

  std::vector<RowBlock>& blocks_;
  std::vector<std::size_t> first_rows_;
  SparseMatrix matrix_;
  std::size_t count_ = 0;
  std::size_t parts_ = 1;
  std::vector<std::size_t> first_columns_;         ///< Of each band, and then the number of columns.
  Buffer<Index> keys_;                             ///< By column.
  std::vector<std::vector<std::size_t>> cursors_;  ///< Where each part writes next in each band.
  Buffer<Offset> offsets_;                         ///< By entry.
};

}  // namespace

void append_rows(std::vector<RowBlock>& blocks, RowBlock rows) {
  if (blocks.empty() || 2 * rows.values.size() > gathered_entries) return blocks.push_back(std::move(rows));
  if (blocks.back().values.size() + rows.values.size() > blocks.back().values.capacity()) {
    blocks.emplace_back().values.reserve(gathered_entries);
    blocks.back().columns.reserve(gathered_entries);
  }
  RowBlock& last = blocks.back();
  for (const Index end : rows.ends) last.ends.push_back(static_cast<Index>(last.values.size() + end));
  append(last.columns, rows.columns);
  append(last.values, rows.values);
}

SparseMatrix to_columns(std::vector<RowBlock>& blocks, std::size_t columns) {
  return ColumnSorter(blocks, columns).run();
}

DenseMatrix to_dense(std::vector<RowBlock>& blocks, std::size_t columns) {
  const std::vector<std::size_t> first_rows = first_rows_of(blocks);
  DenseMatrix matrix{first_rows.back(), columns, Buffer<double>(first_rows.back() * columns)};
  if (columns == 0) return matrix;
  parallel_for(blocks.size(), [&](std::size_t b, std::size_t) {
    RowBlock& block = blocks[b];
    double* top = matrix.values.data() + first_rows[b];
    for (std::size_t j = 0; j < columns; ++j) std::fill_n(top + j * matrix.rows, block.ends.size(), 0.0);
    for (std::size_t i = 0, k = 0; i < block.ends.size(); ++i) {
      for (; k < block.ends[i]; ++k) top[block.columns[k] * matrix.rows + i] = block.values[k];
    }
    discard(block.columns);
    discard(block.values);
  });
  return matrix;
}

}  // namespace foursplit::detail
