#pragma once

#include <vector>

#include "storage/matrix.hpp"

namespace foursplit::detail {

/// Consecutive sparse rows. No column occurs twice in a row.
struct RowBlock {
  std::vector<Index> ends;  ///< Of each row's entries.
  Buffer<Index> columns;
  Buffer<double> values;
};

/// Puts the rows below the blocks' own. Small blocks are gathered into ones that get huge pages.
void append_rows(std::vector<RowBlock>& blocks, RowBlock rows);

/// Both free the blocks as they go.
SparseMatrix to_columns(std::vector<RowBlock>& blocks, std::size_t columns);
DenseMatrix to_dense(std::vector<RowBlock>& blocks, std::size_t columns);

}  // namespace foursplit::detail
