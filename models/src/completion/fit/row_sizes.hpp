#pragma once

#include <span>
#include <vector>

#include "completion/fit/setup.hpp"

namespace foursplit::detail::completion {

/// For a grid whose rows differ by orders of magnitude, as towns and countries do. The fit then sees each row
/// over its size, or the errors of the largest would drown the smallest.
struct RowSizes {
  /// For each column, its value in a row of size 1, or 0 if it does not grow with the rows. Empty for no
  /// sizes.
  std::vector<double> levels;
  std::vector<double> sizes;  ///< For each row.

  bool follows(std::size_t column) const { return !levels.empty() && levels[column] > 0; }
  /// The mean of a row's cells, each over its column's level, and rounded; 1 if it has none.
  double size_of(std::span<const Index> columns, std::span<const double> values) const;
};

/// Divides the rows by their sizes. If not `forced`, only where the sizes explain most columns.
RowSizes scale_rows_by_size(Observations& data, const Categories& categories, bool forced);

/// Of a scaled column's bounds only 0 is the same for every row, so the others merely clip.
void loosen_bounds(const RowSizes& rows, std::vector<Bounds>& bounds);

}  // namespace foursplit::detail::completion
