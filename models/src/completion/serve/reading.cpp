#include "completion/serve/reading.hpp"

#include <algorithm>

#include "cells/number.hpp"
#include "completion/grid/reading.hpp"
#include "foursplit/error.hpp"

namespace foursplit::detail::completion {
namespace {

/// Thrown from a reader's first batch, to end the read there.
struct Verdict {
  bool holds_pairs;
};

/// Whether some line starts with a row's id and a column's name that is no number, as no line of a grid does.
bool has_named_pair(const Model& model, const std::filesystem::path& path, const ReadOptions& read) {
  const auto is_named = [&model](const Triplet& pair) {
    return model.ids[by_row].find(pair.row) && model.ids[by_column].find(pair.column) &&
           !parse_plain_number(pair.column);
  };
  try {
    stream_triplets(path, {.values = ValueColumn::unused, .read = read}, [&](std::span<const Triplet> pairs) {
      throw Verdict{std::ranges::any_of(pairs, is_named)};
    });
  } catch (const Verdict& verdict) {
    return verdict.holds_pairs;
  } catch (const Error&) {
    return false;  // It is neither, and reading it as a grid will say why.
  }
  return false;
}

/// Two or three columns of numbers, which are not the model's by their count or by any name.
bool is_numbered_pairs(const Model& model, const Grid& grid) {
  const auto is_known = [&model](const std::string& name) {
    return model.ids[by_column].find(name).has_value();
  };
  return grid.columns + (grid.row_names.empty() ? 0 : 1) <= 3 && grid.columns != model.size(by_column) &&
         (model.layout.numbered_columns || std::ranges::none_of(grid.column_names, is_known));
}

/// A pipe cannot be looked into.
bool holds_pairs(const Model& model, const std::filesystem::path& path, const ReadOptions& read) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return false;
  if (!model.layout.numbered_columns && has_named_pair(model, path, read)) return true;
  if (!model.grid.table.kinds.empty()) return false;
  try {
    stream_grid(path, read, [&model](const Grid& grid) { throw Verdict{is_numbered_pairs(model, grid)}; });
  } catch (const Verdict& verdict) {
    return verdict.holds_pairs;
  }
  return false;
}

}  // namespace

TripletOptions reading_for(const Model& model, const std::filesystem::path& path,
                           const RatingOptions& options, ValueColumn values) {
  TripletOptions reading = triplet_options(options, values);
  reading.known_names = model.header;
  if (reading.read.missing.empty()) reading.read.missing = model.reading.read.missing;
  if (model.layout.is_grid && !options.read.format && options.columns.empty() &&
      !holds_pairs(model, path, reading.read)) {
    reading.read.format = Format::grid;
  }
  return reading;
}

RatingData read_for(const Model& model, const std::filesystem::path& path, RatingOptions options,
                    Purpose purpose) {
  const RatingOptions& trained = model.reading;
  const bool names_extras = !options.weights.empty() || !options.time.empty();
  if (options.read.format != Format::grid) {
    if (purpose == Purpose::fitting && options.columns.empty()) options.columns = trained.columns;
    if (purpose == Purpose::fitting || (purpose == Purpose::folding_in && !names_extras)) {
      if (options.weights.empty()) options.weights = trained.weights;
      if (options.time.empty()) options.time = trained.time;
    }
    options.skip_bad_lines = options.skip_bad_lines || trained.skip_bad_lines;
  }
  ValueColumn values =
      model.form.implicit || purpose == Purpose::evaluating ? ValueColumn::optional : ValueColumn::required;
  // Where training left a third column out, it is no count here either.
  if (model.form.implicit && options.columns.empty() && trained.columns.size() == 2)
    values = ValueColumn::unused;
  TripletOptions reading = reading_for(model, path, options, values);
  if (reading.read.format == Format::grid) return read_cells_for(model, path, std::move(options), purpose);
  check_for_triplets(options);
  reading.optional_extras = purpose != Purpose::fitting && !names_extras;
  return read_triplet_data(path, reading);
}

}  // namespace foursplit::detail::completion
