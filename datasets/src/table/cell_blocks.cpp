#include "table/cell_blocks.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/parallel.hpp"
#include "input/chunks.hpp"
#include "input/pieces.hpp"

namespace foursplit::detail {
namespace {

/// Fewer are not worth a thread, or a call to the system.
constexpr std::size_t many_cells = std::size_t{1} << 18U;

std::size_t rows_in(std::span<const CellBlock> blocks) {
  std::size_t rows = 0;
  for (const CellBlock& block : blocks) rows += block.rows;
  return rows;
}

}  // namespace

void BlockStack::expect(std::size_t rows) {
  fill_room();
  free_rows_ = rows;
  enough_rows_ = std::min<std::size_t>(16, rows / 8);
  if (rows > 0) blocks_.push_back({rows, Buffer<double>(rows * columns_)});
}

void BlockStack::push(CellBlock block) {
  if (block.rows == 0) return;
  if (block.rows > free_rows_) {
    expect(0);
  } else {
    ++waiting_;
    waiting_rows_ += block.rows;
    free_rows_ -= block.rows;
  }
  blocks_.push_back(std::move(block));
  // Enough for all threads to copy, and for each column to get whole cache lines, unless the table is too
  // low.
  if (waiting_ >= wave_size() && waiting_rows_ >= enough_rows_) fill_room();
}

void BlockStack::fill_room() {
  if (waiting_ == 0) return;
  CellBlock& room = blocks_[blocks_.size() - waiting_ - 1];
  copy_columns(std::span(blocks_).last(waiting_), room, 0, columns_);
  room.rows += std::exchange(waiting_rows_, 0);
  blocks_.resize(blocks_.size() - std::exchange(waiting_, 0));
}

/// Copies to below the rows that `into` has.
void BlockStack::copy_columns(std::span<const CellBlock> blocks, CellBlock& into, std::size_t left,
                              std::size_t right) const {
  constexpr std::size_t tile = 32;
  const auto copy_tiles = [&](std::size_t begin, std::size_t end) {
    for (std::size_t first = left + begin; first < left + end; first += tile) {
      double* top = into.cells.data() + into.rows;
      for (const CellBlock& block : blocks) {
        for (std::size_t j = first; j < std::min(left + end, first + tile); ++j) {
          const double* from = block.cells.data() + j * block.stride;
          double* to = top + j * into.stride;
          for (std::size_t i = 0; i < block.rows; ++i) to[i] = from[i];
        }
        top += block.rows;
      }
    }
  };
  parallel_blocks(right - left, 1 + many_cells / rows_in(blocks), copy_tiles);
}

/// Copies a quarter of the columns at a time, and frees them.
void BlockStack::join() {
  const std::size_t rows = rows_in(blocks_);
  CellBlock whole{rows, Buffer<double>(rows * columns_)};
  const std::size_t panel = whole.cells.size() > 4 * many_cells ? (columns_ + 3) / 4 : columns_;
  for (std::size_t left = 0; left < columns_ && rows > 0; left += panel) {
    const std::size_t right = std::min(columns_, left + panel);
    copy_columns(blocks_, whole, left, right);
    if (panel == columns_) break;
    for (CellBlock& block : blocks_) discard_pages(block.cells.data(), right * block.stride * sizeof(double));
  }
  whole.rows = rows;
  blocks_.clear();
  blocks_.push_back(std::move(whole));
}

DenseMatrix BlockStack::finish() {
  fill_room();
  if (blocks_.size() != 1) join();
  auto [stride, cells, rows] = std::move(blocks_[0]);
  if (rows < stride && columns_ > 0) {
    for (std::size_t j = 1; j < columns_; ++j)
      std::memmove(cells.data() + j * rows, cells.data() + j * stride, rows * sizeof(double));
    discard_pages(cells.data() + rows * columns_, (stride - rows) * columns_ * sizeof(double));
    cells.resize(rows * columns_);
  }
  return {rows, columns_, std::move(cells)};
}

}  // namespace foursplit::detail
