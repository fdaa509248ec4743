#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "foursplit/run.hpp"
#include "sets/algebra/linear_rows.hpp"

namespace foursplit::detail::sets {

/// The values that one entry may take: those of an interval, or only some of them, and perhaps 0 besides.
struct Domain {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool or_zero = false;
  bool whole = false;
  std::shared_ptr<const std::vector<double>> values = nullptr;  ///< Rising.

  bool is_discrete() const { return whole || values; }
  bool contains(double value) const;
  /// The least member from `value` up, and the greatest from it down.
  std::optional<double> ceiling(double value) const;
  std::optional<double> floor(double value) const;
  std::optional<double> nearest(double value) const;
  /// Its lower end is above its upper one if the domain is empty.
  Bounds hull() const;
  void intersect(const Domain& other);
};

/// lower ≤ rows · x ≤ rows.rhs, for rows of unit length or none. Either side may be infinite.
struct RangedRows {
  explicit RangedRows(std::size_t columns) : rows(columns) {}
  RangedRows(LinearRows forms, std::vector<double> lower_sides)
      : rows(std::move(forms)), lower(std::move(lower_sides)) {}

  std::size_t size() const { return lower.size(); }
  Bounds range(std::size_t row) const { return {lower[row], rows.rhs[row]}; }
  void end_row(Bounds range);
  /// Appends a row of `other`, whose column j is `columns[j]` here, or j if that is empty.
  void append(const RangedRows& other, std::size_t row, std::span<const Index> columns = {});
  /// Appends the row that sums these entries.
  void append_sum(std::span<const Index> entries, double total);

  LinearRows rows;
  std::vector<double> lower;
};

/// A set in the terms that exact methods use. It is the points that meet all of these.
struct Description {
  std::vector<Domain> domains = {};  ///< For each entry, or none.
  std::optional<RangedRows> rows = std::nullopt;
  std::optional<std::size_t> most_nonzeros = std::nullopt;
  /// ‖ellipsoid · x − its right sides‖ ≤ radius.
  std::shared_ptr<const LinearRows> ellipsoid = nullptr;
  double radius = 0;
};

}  // namespace foursplit::detail::sets
