#include "regression/schema_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace foursplit::detail::regression {
namespace {

constexpr std::array<std::string_view, 3> namings = {"header", "number", "index"};

/// Columns with a role follow those of the features in the same arrays; the manifest says where.
constexpr std::array<std::pair<const char*, std::optional<SourceColumn> Schema::*>, 4> roles = {
    {{"target", &Schema::target},
     {"id", &Schema::id},
     {"weights", &Schema::weights},
     {"offset", &Schema::offset}}};

void write_columns(ArchiveWriter& archive, const std::vector<SourceColumn>& columns) {
  std::vector<std::string> names;
  std::vector<std::string> levels;
  std::vector<std::uint64_t> numbers;
  for (const SourceColumn& column : columns) {
    names.push_back(column.name);
    levels.insert(levels.end(), column.levels.begin(), column.levels.end());
    numbers.insert(numbers.end(), {column.position, column.input, column.levels.size()});
  }
  archive.add_strings("column_names", names);
  archive.add_strings("column_levels", levels);
  archive.add("columns", numbers, {columns.size(), 3});
}

std::vector<SourceColumn> read_columns(const ArchiveReader& archive) {
  const std::vector<std::string> names = archive.read_strings("column_names");
  const std::vector<std::string> all_levels = archive.read_strings("column_levels");
  const auto numbers = archive.read<std::vector<std::uint64_t>>("columns");
  archive.require(numbers.size() == 3 * names.size(), "its columns are inconsistent");
  std::vector<SourceColumn> columns;
  std::span<const std::string> levels = all_levels;
  for (std::size_t j = 0; j < names.size(); ++j) {
    const std::uint64_t count = numbers[3 * j + 2];
    archive.require(count <= levels.size(), "its levels are inconsistent");
    columns.push_back({names[j], numbers[3 * j], numbers[3 * j + 1], {levels.data(), levels.data() + count}});
    levels = levels.subspan(count);
  }
  return columns;
}

}  // namespace

void write_schema(ArchiveWriter& archive, const Schema& schema) {
  Facts& saved =
      archive.manifest()["schema"] = {{"naming", namings.at(static_cast<std::size_t>(schema.naming))},
                                      {"width", schema.width},
                                      {"inputs", schema.inputs},
                                      {"first_index", schema.first_index},
                                      {"transposed", schema.transposed},
                                      {"has_offset", schema.has_offset},
                                      {"feature_columns", schema.columns.size()}};
  std::vector<SourceColumn> columns = schema.columns;
  for (const auto& [role, member] : roles) {
    if (!(schema.*member)) continue;
    saved[role] = columns.size();
    columns.push_back(*(schema.*member));
  }
  write_columns(archive, columns);

  std::vector<std::string> names;
  std::vector<std::int64_t> sources;
  std::vector<double> fills;
  for (const SchemaFeature& feature : schema.features) {
    names.push_back(feature_name(schema, names.size()));
    sources.push_back(static_cast<std::int64_t>(feature.column));
    sources.push_back(feature.level ? static_cast<std::int64_t>(*feature.level) : -1);
    fills.push_back(feature.fill);
  }
  archive.add_strings("feature_names", names);  // For readers in other languages.
  archive.add("feature_sources", sources, {fills.size(), 2});
  archive.add("feature_fills", fills);
}

Schema read_schema(const ArchiveReader& archive) {
  const Facts& saved = archive.manifest().at("schema");
  const auto* const naming = std::ranges::find(namings, saved.at("naming").text());
  archive.require(naming != namings.end(), "its naming is unknown");
  Schema schema;
  schema.naming = static_cast<Naming>(naming - namings.begin());
  schema.width = saved.at("width").count();
  schema.inputs = saved.at("inputs").count();
  schema.first_index = saved.at("first_index").count();
  schema.transposed = saved.at("transposed").boolean();
  schema.has_offset = saved.at("has_offset").boolean();

  schema.columns = read_columns(archive);
  for (const auto& [role, member] : roles) {
    if (!saved.contains(role)) continue;
    archive.require(saved.at(role).count() < schema.columns.size(), "a column is missing");
    schema.*member = schema.columns[saved.at(role).count()];
  }
  archive.require(saved.at("feature_columns").count() <= schema.columns.size(), "a column is missing");
  schema.columns.resize(saved.at("feature_columns").count());

  const auto sources = archive.read<std::vector<std::int64_t>>("feature_sources");
  const auto fills = archive.read<std::vector<double>>("feature_fills");
  archive.require(sources.size() == 2 * fills.size(), "its features are inconsistent");
  for (std::size_t j = 0; j < fills.size(); ++j) {
    archive.require(std::isfinite(fills[j]), "a feature's mean is not finite");
    SchemaFeature& feature = schema.features.emplace_back();
    feature.column = sources[2 * j];
    if (sources[2 * j + 1] >= 0) feature.level = sources[2 * j + 1];
    feature.fill = fills[j];
  }
  archive.require(is_consistent(schema), "its features are inconsistent");
  return schema;
}

}  // namespace foursplit::detail::regression
