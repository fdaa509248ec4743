#include "samples/columns/roles.hpp"

#include <algorithm>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

std::vector<std::size_t> Roles::places() const {
  std::vector<std::size_t> found = more_targets;
  for (const std::optional<std::size_t>& place : {target, id, weights, offset, fold, event}) {
    if (place && std::ranges::count(found, *place) == 0) found.push_back(*place);
  }
  std::ranges::sort(found);
  return found;
}

SourceShape shape_of_table(const Layout& layout, const std::string& source, bool transposed) {
  return {.source = source,
          .naming = layout.names.empty() ? Naming::number : Naming::header,
          .is_table = true,
          .transposed = transposed,
          .width = layout.width,
          .spare = layout.spare,
          .names = layout.names,
          .index_column = layout.index_column,
          .types = layout.types};
}

void find_targets(std::span<const std::string> names, std::size_t width, const std::string& name,
                  const std::string& source, Roles& roles) {
  std::vector<std::string> listed;
  Option{"target", &listed}.parse(name);
  if (find_column(names, width, name)) listed = {name};
  std::vector<std::size_t> places;
  for (const std::string& one : listed) {
    const std::size_t place = require_column(names, width, one, source, "`target`");
    if (std::ranges::count(places, place) > 0) fail("{}: `target` names {} twice", source, quote(one));
    if (place == roles.event) fail("{}: column {} cannot be both `target` and `event`", source, quote(one));
    if (place == roles.id) fail("{}: column {} cannot be the id and also hold numbers", source, quote(one));
    places.push_back(place);
  }
  roles.target = places.front();
  roles.more_targets.assign(places.begin() + 1, places.end());
}

Roles find_roles(SourceShape& shape, const SampleOptions& options) {
  const auto find = [&](const std::string& name) {
    return name.empty() ? std::nullopt : find_column(shape.names, shape.width, name);
  };
  const auto require = [&](const std::string& name, std::string_view option) -> std::optional<std::size_t> {
    if (name.empty()) return std::nullopt;
    return require_column(shape.names, shape.width, name, shape.source, option);
  };
  const bool alone = options.targets.empty();
  Roles roles{.id = find(options.id),
              .weights = find(options.weights),
              .offset = find(options.offset),
              .event = find(options.event)};
  roles.fold = alone ? require(options.fold_column, "`fold_column`") : find(options.fold_column);
  // The samples' names have no name of their own in the corner of a gene table, or above an index.
  if (!roles.id && !options.id.empty() && (shape.transposed || (shape.index_column && !alone))) roles.id = 0;
  if (!roles.id) roles.id = require(options.id, "`id`");
  if (alone && !options.target.empty())
    find_targets(shape.names, shape.width, options.target, shape.source, roles);
  for (const std::optional<std::size_t>& other : {roles.weights, roles.offset, roles.event}) {
    if (other && other == roles.id) {
      fail("{}: column {} cannot be the id and also hold numbers", shape.source,
           quote(shape.name_of(*other)));
    }
  }

  for (const std::string& name : options.categorical) {
    shape.types.resize(shape.width, ColumnType::inferred);
    shape.types[require_column(shape.names, shape.width, name, shape.source, "`categorical`")] =
        ColumnType::category;
  }
  shape.missing = options.read.missing;
  shape.set_aside = roles.places();
  if (shape.index_column) shape.set_aside.push_back(0);
  const NameIndex names(options.ignore.empty() ? std::span<const std::string>() : shape.names);
  for (const std::string& name : options.ignore) {
    const std::optional<std::size_t> named = names.find(name);
    shape.set_aside.push_back(
        named ? *named : require_column(shape.names, shape.width, name, shape.source, "`ignore`"));
  }
  std::ranges::sort(shape.set_aside);
  shape.set_aside.erase(std::ranges::unique(shape.set_aside).begin(), shape.set_aside.end());
  return roles;
}

SampleRows rows_of_table(CellTable table, const CellPlan& plan, const Roles& roles,
                         const SourceShape& shape) {
  SampleRows rows;
  rows.keep(std::move(table.cells));
  rows.positions = plan.kept;
  rows.words = std::move(table.words);
  rows.spellings = std::move(table.spellings);
  rows.places = std::move(table.places);
  if (roles.target) rows.target = rows.role_at(*roles.target, shape);
  if (roles.id) rows.id = rows.role_at(*roles.id, shape);
  if (roles.weights) rows.weights = rows.role_at(*roles.weights, shape);
  if (roles.offset) rows.offset = rows.role_at(*roles.offset, shape);
  if (roles.fold) rows.fold = rows.role_at(*roles.fold, shape);
  if (roles.event) rows.event = rows.role_at(*roles.event, shape);
  for (const std::size_t place : roles.more_targets) rows.more_targets.push_back(rows.role_at(place, shape));
  return rows;
}

}  // namespace foursplit::detail
