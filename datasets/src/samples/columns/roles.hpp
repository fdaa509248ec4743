#pragma once

#include <optional>
#include <vector>

#include "foursplit/samples.hpp"
#include "samples/columns/sample_data.hpp"
#include "table/cell_table.hpp"

namespace foursplit::detail {

/// The places of a table's columns that the options name. What is not among them may be in another file.
struct Roles {
  std::optional<std::size_t> target;
  std::optional<std::size_t> id;
  std::optional<std::size_t> weights;
  std::optional<std::size_t> offset;
  std::optional<std::size_t> fold;
  std::optional<std::size_t> event;
  std::vector<std::size_t> more_targets;

  /// Rising, and each once.
  std::vector<std::size_t> places() const;
};

SourceShape shape_of_table(const Layout& layout, const std::string& source, bool transposed);

/// Sets the targets of `roles` to the column of this name or, failing that, to those that it lists as A,B.
void find_targets(std::span<const std::string> names, std::size_t width, const std::string& name,
                  const std::string& source, Roles& roles);

/// Also fills in the shape's `set_aside`, `types` and `missing`.
Roles find_roles(SourceShape& shape, const SampleOptions& options);

/// Rows of the table's cells, with copies of the roles' columns.
SampleRows rows_of_table(CellTable table, const CellPlan& plan, const Roles& roles, const SourceShape& shape);

}  // namespace foursplit::detail
