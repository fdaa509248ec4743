#include "regression/schema_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace foursplit::detail::regression {
namespace {

constexpr std::array<std::string_view, 3> namings = {"header", "number", "index"};

/// In place of a level: the feature is the indicator of its number's missing cells.
constexpr std::int64_t marks_missing = -2;

/// Columns with a role follow those of the features in the same arrays; the manifest says where.
constexpr std::array<std::pair<const char*, std::optional<SourceColumn> Schema::*>, 5> roles = {
    {{"target", &Schema::target},
     {"id", &Schema::id},
     {"weights", &Schema::weights},
     {"offset", &Schema::offset},
     {"event", &Schema::event}}};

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

/// The first format has none of these.
void write_ranges_and_references(ArchiveWriter& archive, const Schema& schema) {
  std::vector<double> ranges;
  for (const SchemaFeature& feature : schema.features)
    ranges.insert(ranges.end(), {feature.least, feature.most});
  std::vector<std::int64_t> references;
  references.reserve(schema.columns.size());
  for (const SourceColumn& column : schema.columns)
    references.push_back(column.reference ? static_cast<std::int64_t>(*column.reference) : -1);
  archive.add("feature_ranges", ranges, {schema.features.size(), 2});
  archive.add("column_references", references);
  archive.add_strings("missing", schema.missing);
  archive.add_strings("joined_on", {&schema.joined_on, 1});
}

void read_ranges_and_references(const ArchiveReader& archive, Schema& schema) {
  if (!archive.has("feature_ranges")) {
    if (schema.id && !schema.target) schema.joined_on = schema.id->name;
    return;
  }
  const auto ranges = archive.read<std::vector<double>>("feature_ranges");
  const auto references = archive.read<std::vector<std::int64_t>>("column_references");
  const std::vector<std::string> joined_on = archive.read_strings("joined_on");
  archive.require(ranges.size() == 2 * schema.features.size() && references.size() == schema.columns.size() &&
                      joined_on.size() == 1,
                  "its features are inconsistent");
  for (std::size_t j = 0; j < schema.features.size(); ++j) {
    schema.features[j].least = ranges[2 * j];
    schema.features[j].most = ranges[2 * j + 1];
  }
  for (std::size_t c = 0; c < references.size(); ++c) {
    if (references[c] >= 0) schema.columns[c].reference = references[c];
  }
  schema.missing = archive.read_strings("missing");
  schema.joined_on = joined_on[0];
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
  for (const SourceColumn& column : schema.more_targets) {
    saved["more_targets"].push_back(columns.size());
    columns.push_back(column);
  }
  write_columns(archive, columns);

  std::vector<std::string> names;
  std::vector<std::int64_t> sources;
  std::vector<double> fills;
  for (const SchemaFeature& feature : schema.features) {
    names.push_back(feature_name(schema, names.size()));
    sources.push_back(static_cast<std::int64_t>(feature.column));
    sources.push_back(feature.level           ? static_cast<std::int64_t>(*feature.level)
                      : feature.marks_missing ? marks_missing
                                              : -1);
    fills.push_back(feature.fill);
  }
  archive.add_strings("feature_names", names);  // For readers in other languages.
  archive.add("feature_sources", sources, {fills.size(), 2});
  archive.add("feature_fills", fills);
  write_ranges_and_references(archive, schema);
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
  const auto column_at = [&](const Facts& place) {
    archive.require(place.count() < schema.columns.size(), "a column is missing");
    return schema.columns[place.count()];
  };
  for (const auto& [role, member] : roles) {
    if (saved.contains(role)) schema.*member = column_at(saved.at(role));
  }
  for (std::size_t t = 0; t < saved.get("more_targets").size(); ++t)
    schema.more_targets.push_back(column_at(saved.at("more_targets").at(t)));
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
    feature.marks_missing = sources[2 * j + 1] == marks_missing;
  }
  read_ranges_and_references(archive, schema);
  archive.require(is_consistent(schema), "its features are inconsistent");
  return schema;
}

}  // namespace foursplit::detail::regression
