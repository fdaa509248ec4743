#pragma once

#include <span>
#include <vector>

#include "storage/matrix.hpp"

namespace foursplit::detail {

/// Consecutive rows of a table, column by column, with room for `stride` rows.
struct CellBlock {
  std::size_t stride = 0;
  Buffer<double> cells;
  std::size_t rows = 0;
};

/// Stacks blocks into one matrix, which is never held twice.
class BlockStack {
 public:
  explicit BlockStack(std::size_t columns) : columns_(columns) {}

  /// Makes room for the rows to come. If it holds all the table's, they go straight to their places.
  void expect(std::size_t rows);
  void push(CellBlock block);
  DenseMatrix finish();

 private:
  void fill_room();
  void copy_columns(std::span<const CellBlock> blocks, CellBlock& into, std::size_t left,
                    std::size_t right) const;
  void join();

  std::size_t columns_;
  std::vector<CellBlock> blocks_;
  std::size_t waiting_ = 0;  ///< The last so many blocks are still to be copied to the room before them.
  std::size_t waiting_rows_ = 0;
  std::size_t enough_rows_ = 0;
  std::size_t free_rows_ = 0;  ///< In the room, after those.
};

}  // namespace foursplit::detail
