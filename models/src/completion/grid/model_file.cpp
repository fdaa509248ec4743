#include "completion/grid/model_file.hpp"

#include <algorithm>

namespace foursplit::detail::completion {
namespace {

using Role = GridColumn::Role;

void write_table(ArchiveWriter& archive, const KnownColumns& table) {
  std::vector<Index> roles;
  std::vector<Index> level_counts;
  std::vector<std::string> levels;
  for (const GridColumn& kind : table.kinds) {
    roles.push_back(static_cast<Index>(kind.role));
    level_counts.push_back(static_cast<Index>(kind.levels.size()));
    levels.insert(levels.end(), kind.levels.begin(), kind.levels.end());
  }
  archive.add_strings("table_names", table.names);
  archive.add("table_roles", roles);
  archive.add("table_level_counts", level_counts);
  archive.add_strings("table_levels", levels);
}

KnownColumns read_table(const ArchiveReader& archive) {
  KnownColumns table{archive.read_strings("table_names")};
  const auto roles = archive.read<std::vector<Index>>("table_roles");
  const auto level_counts = archive.read<std::vector<Index>>("table_level_counts");
  const std::vector<std::string> levels = archive.read_strings("table_levels");
  archive.require(!roles.empty() && level_counts.size() == roles.size() &&
                      (table.names.empty() || table.names.size() == roles.size()),
                  "its table's columns are inconsistent");
  std::span<const std::string> rest = levels;
  for (std::size_t j = 0; j < roles.size(); ++j) {
    const auto role = static_cast<Role>(roles[j]);
    archive.require(roles[j] <= static_cast<Index>(Role::passed) &&
                        level_counts[j] <= (role == Role::category ? rest.size() : 0),
                    "its table's levels do not fit its columns");
    table.kinds.push_back({role, {rest.begin(), rest.begin() + level_counts[j]}});
    rest = rest.subspan(level_counts[j]);
  }
  return table;
}

}  // namespace

void write_grid_columns(ArchiveWriter& archive, const GridColumns& columns) {
  if (columns.bounds.empty()) return;
  std::vector<double> ends;
  for (const Bounds& bounds : columns.bounds) ends.insert(ends.end(), {bounds.lower, bounds.upper});
  archive.add("column_bounds", ends, {columns.bounds.size(), 2});
  archive.add("whole_columns", columns.whole);
  if (!columns.table.kinds.empty()) write_table(archive, columns.table);
}

GridColumns read_grid_columns(const ArchiveReader& archive, std::size_t count) {
  if (!archive.has("column_bounds")) return {};
  GridColumns columns{.whole = archive.read<std::vector<Index>>("whole_columns")};
  const auto ends = archive.read<std::vector<double>>("column_bounds");
  archive.require(ends.size() == 2 * count && std::ranges::is_sorted(columns.whole),
                  "its bounds do not fit its columns");
  for (std::size_t j = 0; j < count; ++j) {
    const Bounds bounds{ends[2 * j], ends[2 * j + 1]};
    archive.require(
        bounds.lower <= bounds.upper && bounds.lower < Bounds().upper && bounds.upper > Bounds().lower,
        "a column's bounds leave no value");
    columns.bounds.push_back(bounds);
  }
  if (!archive.has("table_roles")) return columns;
  columns.table = read_table(archive);
  archive.require(matrix_starts(columns.table).back() <= count, "its table does not fit its columns");
  return columns;
}

}  // namespace foursplit::detail::completion
