#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/grid.hpp"

/// How a table becomes a matrix: a column of numbers stays one, a category becomes a column of 0 and 1 for
/// each of its levels, and what is passed through is left out.
namespace foursplit::detail {

/// What a model keeps of a grid's columns; nothing if all hold numbers. A category keeps its commonest
/// levels.
KnownColumns known_columns_of(const Grid& grid);

/// Where each known column begins in the matrix, and then where the last ends.
std::vector<std::size_t> matrix_starts(const KnownColumns& known);

/// Of one grid, whose columns may be some of the known ones, in any order.
struct GridCoding {
  struct Column {
    GridColumn::Role role = GridColumn::Role::number;
    std::size_t first = 0;  ///< In the matrix.
    std::span<const std::string> levels = {};
    /// For each of the grid's own levels, its place in those. Any other counts as a hole.
    std::vector<std::optional<std::size_t>> places = {};
  };

  /// The known columns must outlive this. Throws if the grid does not fit them.
  GridCoding(const Grid& grid, const KnownColumns& known);

  std::vector<Column> columns;
  std::vector<std::string>
      names;  ///< The matrix's, such as "soil=clay". Empty if its columns go by position.
  std::size_t width = 0;
};

}  // namespace foursplit::detail
