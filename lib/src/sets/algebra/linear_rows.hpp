#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "storage/matrix.hpp"

namespace foursplit::detail::sets {

using In = std::span<const double>;
using Out = std::span<double>;

/// Linear forms with their right sides, in compressed rows by rising column.
struct LinearRows {
  explicit LinearRows(std::size_t column_count) : columns(column_count) {}
  LinearRows(const MatrixView& matrix, std::vector<double> sides);

  std::size_t size() const { return rhs.size(); }
  /// Appends a coefficient to the open row.
  void add(Index column, double value);
  /// Appends a row of `other` times `scale` to it. Column j there is `places[j]` here, or j if that is empty.
  void add_row(const LinearRows& other, std::size_t row, double scale, std::span<const Index> places = {});
  void end_row(double side);
  /// Scales each row that is not zero, with its right side, to unit length.
  void normalize();

  double dot(std::size_t row, In x) const;
  /// x += scale · row.
  void add_to(std::size_t row, double scale, Out x) const;
  double excess(std::size_t row, In x) const { return dot(row, x) - rhs[row]; }
  double squared_excess(In x) const;

  std::size_t columns;
  std::vector<std::size_t> starts = {0};
  std::vector<Index> indices;
  std::vector<double> values;
  std::vector<double> rhs;
};

}  // namespace foursplit::detail::sets
