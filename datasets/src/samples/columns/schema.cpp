#include "samples/columns/schema.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace foursplit::detail {

std::string feature_name(const Schema& schema, std::size_t feature) {
  const SchemaFeature& source = schema.features[feature];
  const SourceColumn& column = schema.columns[source.column];
  if (!source.level) return source.marks_missing ? column.name + " is missing" : column.name;
  const std::string& level = column.levels[*source.level];
  return column.name + "=" + (level == missing_level ? "(missing)" : level);
}

bool is_consistent(const Schema& schema) {
  const auto is_inside = [&](const SourceColumn& column) {
    if (column.reference && *column.reference >= column.levels.size()) return false;
    return schema.naming == Naming::index || (column.position < schema.width && column.input < schema.inputs);
  };
  std::set<std::tuple<std::uint64_t, std::optional<std::uint64_t>, bool>> seen;
  const auto is_sound = [&](const SchemaFeature& feature) {
    if (feature.column >= schema.columns.size() || !std::isfinite(feature.fill)) return false;
    if (!(feature.least <= feature.most) || std::isfinite(feature.least) != std::isfinite(feature.most) ||
        (!std::isfinite(feature.least) && feature.least == feature.most))
      return false;
    const std::size_t levels = schema.columns[feature.column].levels.size();
    return (feature.level ? *feature.level < levels : levels == 0) &&
           seen.emplace(feature.column, feature.level, feature.marks_missing).second;
  };
  return schema.first_index <= 1 && std::ranges::all_of(schema.columns, is_inside) &&
         std::ranges::all_of(schema.features, is_sound);
}

}  // namespace foursplit::detail
