#include "ratings/grid_coding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

using Role = GridColumn::Role;

/// A level of one row tells nothing of the others, and is kept only for want of any better.
std::vector<std::string> commonest_levels(const Grid& grid, std::size_t column) {
  const std::vector<std::string>& levels = grid.kinds[column].levels;
  std::vector<std::size_t> counts(levels.size());
  for (std::size_t i = 0; i < grid.rows; ++i) {
    const double cell = grid.values[i * grid.columns + column];
    if (!std::isnan(cell)) ++counts[static_cast<std::size_t>(cell)];
  }
  std::vector<std::size_t> order(levels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t level) { return counts[level]; });
  std::vector<std::string> kept;
  for (const std::size_t level : order) {
    if (kept.size() == limits::grid_levels || (counts[level] < 2 && counts[order[0]] >= 2)) break;
    kept.push_back(levels[level]);
  }
  return kept;
}

std::vector<std::optional<std::size_t>> places_in(std::span<const std::string> known,
                                                  std::span<const std::string> levels) {
  const NameIndex index(known);
  std::vector<std::optional<std::size_t>> places;
  places.reserve(levels.size());
  for (const std::string& level : levels) places.push_back(index.find(level));
  return places;
}

}  // namespace

KnownColumns known_columns_of(const Grid& grid) {
  if (grid.kinds.empty()) return {};
  KnownColumns known{grid.column_names, std::vector<GridColumn>(grid.columns)};
  for (std::size_t j = 0; j < grid.columns; ++j) {
    known.kinds[j].role = grid.role_of(j);
    if (grid.role_of(j) == Role::category) known.kinds[j].levels = commonest_levels(grid, j);
  }
  return known;
}

std::vector<std::size_t> matrix_starts(const KnownColumns& known) {
  std::vector<std::size_t> starts = {0};
  for (const GridColumn& kind : known.kinds)
    starts.push_back(starts.back() + (kind.role == Role::number ? 1 : kind.levels.size()));
  return starts;
}

GridCoding::GridCoding(const Grid& grid, const KnownColumns& known) : columns(grid.columns) {
  const bool is_mixed = !known.kinds.empty();
  const bool by_name = !grid.column_names.empty() && (!is_mixed || !known.names.empty());
  if (is_mixed && !by_name && grid.columns != known.kinds.size())
    fail("{}: the grid has {} columns, and the model's has {}", grid.source, grid.columns,
         known.kinds.size());
  const NameIndex index(known.names);
  for (std::size_t j = 0; j < grid.columns; ++j) {
    const std::optional<std::size_t> found = !is_mixed ? std::nullopt
                                             : by_name ? index.find(grid.column_names[j])
                                                       : j;
    const std::string name = found && !known.names.empty() ? known.names[*found]
                             : by_name                     ? grid.column_names[j]
                                                           : std::to_string(j + 1);
    Column& column = columns[j];
    column.first = width;
    column.role = found ? known.kinds[*found].role : grid.role_of(j);
    if (column.role == Role::number) {
      if (by_name || is_mixed) names.push_back(name);
      ++width;
    } else if (column.role == Role::category && found && !known.kinds[*found].levels.empty()) {
      if (grid.role_of(j) != Role::category)
        fail("{}: the model's column {} holds words; give it a table", grid.source, quote(name));
      column.levels = known.kinds[*found].levels;
      column.places = places_in(column.levels, grid.kinds[j].levels);
      for (const std::string& level : column.levels) names.push_back(name + "=" + level);
      width += column.levels.size();
    } else {
      column.role = Role::passed;
    }
  }
}

}  // namespace foursplit::detail
