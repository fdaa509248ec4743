#include <algorithm>
#include <cmath>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "ratings/rating_data.hpp"

namespace foursplit {
namespace detail {
namespace {

/// Each line is its own row or column, so a name that comes again gets a number.
Dictionary named_ids(const std::vector<std::string>& names) {
  Dictionary ids;
  for (const std::string& name : names) {
    std::string id = name;
    while (ids.find(id)) id += fmt::format(" ({})", ids.size() + 1);
    ids.add(id);
  }
  return ids;
}

RatingData collect(const std::vector<Rating>& ratings) {
  Triplets entries{.source = "the ratings"};
  entries.places.begin_file(0, {entries.source, "entry"});
  entries.places.add(0, 1);
  for (const auto& [row, column, value] : ratings) {
    if (!std::isfinite(value))
      fail("{}: the value is {}", entries.places.describe(entries.values.size()), value);
    entries.rows.push_back(entries.row_ids.add(row));
    entries.columns.push_back(entries.column_ids.add(column));
    entries.values.push_back(value);
  }
  return {std::move(entries), {}};
}

/// Such levels are often slips, or numbers with their unit.
void warn_of_rare_levels(const Grid& grid, const GridCoding& coding, std::vector<std::string>& warnings) {
  std::vector<std::string> names;
  std::string example;
  for (std::size_t j = 0; j < grid.columns; ++j) {
    const auto& places = coding.columns[j].places;
    const auto rare = std::ranges::find_if(places, [](const auto& place) { return !place; });
    if (rare == places.end()) continue;
    if (names.empty()) example = grid.kinds[j].levels[rare - places.begin()];
    names.push_back(grid.column_names.empty() ? std::to_string(j + 1) : grid.column_names[j]);
  }
  if (names.empty()) return;
  warnings.push_back(
      fmt::format("{}: rare levels, such as {}, are kept but not learned from, in the categories {}",
                  grid.source, quote(example), list_names(names)));
}

RatingData with_options(Triplets entries, const TripletOptions& options) {
  return {.entries = std::move(entries),
          .options = {.columns = options.columns,
                      .read = {.missing = options.read.missing},
                      .weights = options.weights,
                      .time = options.time,
                      .skip_bad_lines = options.skip_bad_lines}};
}

RatingData with_options(const Grid& grid, const RatingOptions& options) {
  RatingData data = cells_of(grid);
  data.options = {.read = {.missing = options.read.missing},
                  .ignore = options.ignore,
                  .categorical = options.categorical};
  return data;
}

}  // namespace

Dictionary numbered_ids(std::size_t count) {
  Dictionary ids;
  for (std::size_t number = 1; number <= count; ++number) ids.add(std::to_string(number));
  return ids;
}

RatingData cells_of(const Grid& grid, const GridCoding& coding, std::size_t rows_before) {
  const IdLayout layout{true, grid.row_names.empty(), coding.names.empty()};
  Triplets entries{
      .row_ids = named_ids(grid.row_names),
      .column_ids = layout.numbered_columns ? numbered_ids(coding.width) : named_ids(coding.names),
      .source = grid.source,
      .warnings = grid.warnings};
  const bool has_lines = grid.rows > 0 && grid.places.line(0) > 0;
  entries.places.begin_file(0, {grid.source, has_lines ? "line" : "row"});
  for (std::size_t i = 0; i < grid.rows; ++i) {
    if (layout.numbered_rows) entries.row_ids.add(std::to_string(rows_before + i + 1));
    const std::size_t line = has_lines ? grid.places.line(i) : i + 1;
    const auto add = [&](std::size_t column, double value) {
      entries.places.add(entries.values.size(), line);
      entries.rows.push_back(static_cast<Index>(i));
      entries.columns.push_back(static_cast<Index>(column));
      entries.values.push_back(value);
    };
    for (std::size_t j = 0; j < grid.columns; ++j) {
      const double cell = grid.values[i * grid.columns + j];
      const GridCoding::Column& column = coding.columns[j];
      if (std::isnan(cell) || column.role == GridColumn::Role::passed) continue;
      if (column.role == GridColumn::Role::number) {
        add(column.first, cell);
      } else if (const auto place = column.places[static_cast<std::size_t>(cell)]) {
        for (std::size_t level = 0; level < column.levels.size(); ++level)
          add(column.first + level, level == *place ? 1 : 0);
      }
    }
  }
  return {std::move(entries), layout};
}

RatingData cells_of(const Grid& grid) {
  KnownColumns known = known_columns_of(grid);
  const GridCoding coding(grid, known);
  RatingData data = cells_of(grid, coding);
  warn_of_rare_levels(grid, coding, data.entries.warnings);
  data.table = std::move(known);
  return data;
}

TripletOptions triplet_options(const RatingOptions& options, ValueColumn values) {
  return {.columns = options.columns,
          .values = values,
          .read = options.read,
          .weights = options.weights,
          .time = options.time,
          .skip_bad_lines = options.skip_bad_lines};
}

GridOptions grid_options(const RatingOptions& options) {
  const char* const unfit = !options.columns.empty()   ? "columns"
                            : !options.weights.empty() ? "weights"
                            : !options.time.empty()    ? "time"
                            : options.skip_bad_lines   ? "skip_bad_lines"
                                                       : nullptr;
  if (unfit != nullptr) fail_option("`{}` is for triplets; a grid is read whole", unfit);
  GridOptions grid{.ignore = options.ignore, .categorical = options.categorical, .read = options.read};
  grid.read.format = Format::grid;
  return grid;
}

void check_for_triplets(const RatingOptions& options) {
  if (!options.ignore.empty())
    fail_option("`ignore` is for `format=grid`; `columns` names those of triplets");
  if (!options.categorical.empty()) fail_option("`categorical` is for `format=grid`");
}

RatingData read_rating_data(const std::filesystem::path& path, const RatingOptions& options,
                            ValueColumn values) {
  if (options.read.format == Format::grid)
    return with_options(read_mixed_grid(path, grid_options(options)), options);
  check_for_triplets(options);
  return read_triplet_data(path, triplet_options(options, values));
}

RatingData read_triplet_data(const std::filesystem::path& path, const TripletOptions& options) {
  return with_options(read_triplets(path, options), options);
}

}  // namespace detail

Ratings::Ratings(const std::vector<Rating>& entries) : Ratings(detail::share(detail::collect(entries))) {}

std::int64_t Ratings::size() const { return static_cast<std::int64_t>(data_->entries.values.size()); }

const std::vector<std::string>& Ratings::warnings() const { return data_->entries.warnings; }

std::int64_t Ratings::row_count() const { return static_cast<std::int64_t>(data_->entries.row_ids.size()); }

Rating Ratings::at(std::int64_t entry) const {
  if (entry < 0 || entry >= size()) detail::fail("there is no entry {} among {} ratings", entry, size());
  const detail::Triplets& entries = data_->entries;
  return {std::string(entries.row_ids[entries.rows[entry]]),
          std::string(entries.column_ids[entries.columns[entry]]), entries.values[entry]};
}

bool Ratings::has_values() const { return data_->entries.has_values; }

OptionTable option_table(RatingOptions& options) {
  return {
      {"columns", &options.columns, "ROW,COLUMN,VALUE",
       "by name or number (default: the usual names, else the first three)"},
      {"weights", &options.weights, "NAME", "the column of each entry's weight"},
      {"time", &options.time, "NAME", "with `implicit`, the column of Unix times or ISO dates"},
      {"skip-bad-lines", Option::Switch{&options.skip_bad_lines}, "",
       "leave out lines with an empty id or a bad value, and count them"},
      {"ignore", &options.ignore, "A,B", "a grid's columns to pass through"},
      {"categorical", &options.categorical, "A,B", "a grid's columns of numbers that are codes"},
  };
}

Ratings read_ratings(const std::filesystem::path& path, const RatingOptions& options) {
  return detail::share(detail::read_rating_data(path, options, detail::ValueColumn::optional));
}

Ratings make_ratings(const Table& table, const RatingOptions& options) {
  using namespace detail;
  if (options.read.format == Format::grid)
    return share(with_options(grid_of(table, grid_options(options)), options));
  check_for_triplets(options);
  const TripletOptions reading = triplet_options(options, ValueColumn::optional);
  return share(with_options(triplets_of(table, reading), reading));
}

}  // namespace foursplit
