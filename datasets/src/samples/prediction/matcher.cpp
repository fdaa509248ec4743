#include "samples/prediction/matcher.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "cells/missing.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "samples/columns/role_numbers.hpp"

namespace foursplit::detail {

Matcher::Matcher(const Schema& schema, const SourceShape& shape, const Wanted& wanted, Given given)
    : schema_(schema), shape_(shape), wanted_(wanted), given_(given), encoder_(schema) {
  for (const SourceColumn& column : schema.columns) {
    if (shape.is_table || column.levels.empty()) continue;
    fail("{}: the model needs the text column {}, which only a table can hold", shape.source,
         quote(column.name));
  }
  if (shape.naming == Naming::index) {
    locate_by_index();
  } else if (shape.naming == Naming::header && schema.naming == Naming::header) {
    locate_by_name();
  } else {
    locate_by_order();
  }
  if (!roles_.id && shape.index_column) roles_.id = 0;
  if (roles_.more_targets.size() < schema.more_targets.size()) roles_.target.reset();
  if (given.targets || !wanted.targets) roles_.target.reset();
  if (!roles_.target) roles_.more_targets.clear();
  if (given.events || wanted.event.empty()) roles_.event.reset();
  if (given.ids || !wanted.ids) roles_.id.reset();
  if (given.offsets || !schema.has_offset) roles_.offset.reset();
  require_roles();
}

void Matcher::check_least_index(std::uint64_t least) const {
  if (least > 0 || schema_.naming == Naming::index) return;
  fail("{}: there is an index 0, but the model's columns count from 1; write the indices from 1",
       shape_.source);
}

void Matcher::locate_by_index() {
  check_least_index(shape_.first_index);
  for (const SourceColumn& column : schema_.columns) {
    positions_.push_back(schema_.naming == Naming::index ? column.position : column.input + 1);
  }
}

void Matcher::locate_by_name() {
  const NameIndex names(shape_.names);
  std::vector<std::string> absent;
  for (const SourceColumn& column : schema_.columns) {
    const std::optional<std::size_t> found = names.find(column.name);
    // Where the model has both "Age" and "age", one column must not stand for the two.
    const bool is_another =
        found && shape_.names[*found] != column.name &&
        std::ranges::count(schema_.columns, shape_.names[*found], &SourceColumn::name) > 0;
    if (!found || is_another) absent.push_back(column.name);
    positions_.push_back(found.value_or(0));
  }
  if (!absent.empty()) {
    fail("{}: the model needs the column{} {}, which the file lacks", shape_.source,
         absent.size() > 1 ? "s" : "", list_names(absent));
  }
  if (!shape_.is_table) return;
  if (schema_.target) roles_.target = names.find(schema_.target->name);
  if (schema_.id) roles_.id = names.find(schema_.id->name);
  if (schema_.offset) roles_.offset = names.find(schema_.offset->name);
  if (schema_.event) roles_.event = names.find(schema_.event->name);
  for (const SourceColumn& column : schema_.more_targets) {
    if (const auto found = names.find(column.name)) roles_.more_targets.push_back(*found);
  }
}

/// The file must be as wide as the training file, as that less its targets and events, or as the inputs
/// alone.
void Matcher::locate_by_order() {
  const bool has_layout =
      shape_.is_table && schema_.naming != Naming::index && schema_.width > schema_.inputs;
  std::vector<SourceColumn> outcomes = schema_.more_targets;
  if (schema_.target) outcomes.push_back(*schema_.target);
  if (schema_.event) outcomes.push_back(*schema_.event);
  const auto match_layout = [&](std::span<const std::size_t> places) {
    const bool lacks_target = !outcomes.empty() && places.size() + outcomes.size() == schema_.width;
    if (!has_layout || (places.size() != schema_.width && !lacks_target)) return false;
    const auto place_of = [&](const SourceColumn& column) -> std::optional<std::size_t> {
      std::uint64_t at = column.position;
      for (const SourceColumn& outcome : outcomes)
        at -= lacks_target && column.position > outcome.position ? 1 : 0;
      return at < places.size() && places[at] < shape_.width ? std::optional(places[at]) : std::nullopt;
    };
    for (const SourceColumn& column : schema_.columns)
      positions_.push_back(place_of(column).value_or(shape_.width));
    if (schema_.target && !lacks_target) roles_.target = place_of(*schema_.target);
    if (schema_.event && !lacks_target) roles_.event = place_of(*schema_.event);
    for (const SourceColumn& column : schema_.more_targets) {
      if (const auto found = place_of(column); found && !lacks_target) roles_.more_targets.push_back(*found);
    }
    if (schema_.id) roles_.id = place_of(*schema_.id);
    if (schema_.offset) roles_.offset = place_of(*schema_.offset);
    return true;
  };
  const auto match_inputs = [&](std::span<const std::size_t> places) {
    // A model of a matrix or of LIBSVM text knows no target column, so a table's is its last.
    const bool ends_with_target = shape_.is_table && !schema_.target && !given_.targets &&
                                  places.size() == schema_.inputs + 1 && places.back() < shape_.width &&
                                  (wanted_.targets || schema_.naming == Naming::index);
    if (places.size() != schema_.inputs && !ends_with_target) return false;
    if (std::ranges::any_of(schema_.columns,
                            [&](const SourceColumn& column) { return column.input >= schema_.inputs; }))
      return false;
    for (const SourceColumn& column : schema_.columns) positions_.push_back(places[column.input]);
    if (ends_with_target) roles_.target = places.back();
    return true;
  };
  if (!shape_.is_table && shape_.width == schema_.inputs) {
    for (const SourceColumn& column : schema_.columns) positions_.push_back(column.input);
    return;
  }
  for (std::size_t spare = 0; shape_.is_table && spare <= shape_.spare; ++spare) {
    if (spare > 0 && shape_.width + spare + 2 < schema_.inputs) continue;
    std::vector<std::size_t> places(shape_.width + spare);
    std::iota(places.begin(), places.end(), 0);
    if (match_layout(std::span(places).subspan(shape_.index_column ? 1 : 0))) return;
    std::erase_if(places,
                  [&](std::size_t place) { return std::ranges::binary_search(shape_.set_aside, place); });
    if (match_inputs(places)) return;
    if (shape_.width + spare > std::max(schema_.width, schema_.inputs) + shape_.set_aside.size()) break;
  }
  fail(
      "{}: there are {}, but the model takes {}{}; without names on both sides, columns are matched by their "
      "order",
      shape_.source, counted(shape_.width, "column"), schema_.inputs,
      has_layout ? fmt::format(", or the {} of its training file", schema_.width) : "");
}

void Matcher::require_roles() const {
  const auto require = [&](bool present, const std::optional<SourceColumn>& column, std::string_view what,
                           std::string_view option) {
    if (present) return;
    fail("{}: there are no {}{}; give them with {}", shape_.source, what,
         column ? fmt::format(", which training took from the column {}", quote(column->name)) : "", option);
  };
  require(wanted_.event.empty() || given_.events || roles_.event, schema_.event, "events", "`event`");
  std::vector<std::string> names = {std::string(wanted_.target_name)};
  std::ranges::copy(wanted_.more_targets, std::back_inserter(names));
  if (names.size() > 1 && !given_.targets && !roles_.target)
    fail("{}: not all of the targets {} are there; give them with `target` or `targets`", shape_.source,
         list_names(names));
  require(!wanted_.targets || given_.targets || roles_.target, schema_.target, "targets",
          "`target` or `targets`");
  require(!wanted_.ids || given_.ids || roles_.id, schema_.id, "ids", "`id`");
  require(!schema_.has_offset || given_.offsets || roles_.offset, schema_.offset, "offsets", "`offset`");
}

std::vector<std::uint64_t> Matcher::feature_positions() const {
  std::vector<std::uint64_t> positions = positions_;
  if (shape_.is_table)
    std::erase_if(positions, [this](std::uint64_t position) { return position >= shape_.width; });
  std::ranges::sort(positions);
  positions.erase(std::ranges::unique(positions).begin(), positions.end());
  return positions;
}

std::vector<Index> Matcher::stored_columns(const SampleRows& rows) const {
  std::unordered_map<std::uint64_t, Index> by_position;
  for (Index j = 0; shape_.is_table && j < rows.positions.size(); ++j) by_position[rows.positions[j]] = j;
  std::vector<Index> stored;
  for (std::size_t c = 0; c < positions_.size(); ++c) {
    const std::uint64_t position = positions_[c];
    if (shape_.is_table) {
      if (position < shape_.width && !by_position.contains(position)) {
        fail("{}: the model needs the column {}, which was ignored", shape_.source,
             quote(schema_.columns[c].name));
      }
      stored.push_back(position < shape_.width ? by_position[position] : no_index);
    } else if (rows.positions.empty()) {
      stored.push_back(position < columns_of(rows.matrix) ? static_cast<Index>(position) : no_index);
    } else {
      const auto found = std::ranges::lower_bound(rows.positions, position);
      const bool is_there = found != rows.positions.end() && *found == position;
      stored.push_back(is_there ? static_cast<Index>(found - rows.positions.begin()) : no_index);
    }
  }
  return stored;
}

std::vector<double> Matcher::with_holes(std::span<const double> cells, const SampleRows& rows) const {
  std::vector<double> copy(cells.begin(), cells.end());
  if (shape_.is_table) MissingCells(schema_.missing).blank(copy, rows.words);
  return copy;
}

Matrix Matcher::encode(const SampleRows& rows) {
  const std::vector<Index> stored = stored_columns(rows);
  if (const auto* sparse = std::get_if<SparseView>(&rows.matrix))
    return pick_columns(*sparse, schema_, stored);
  const std::vector<double> absent(std::ranges::count(stored, no_index) > 0 ? rows.count() : 0,
                                   shape_.is_table ? missing_cell : 0.0);
  std::vector<std::span<const double>> columns;
  columns.reserve(stored.size());
  for (const Index j : stored)
    columns.push_back(j == no_index ? absent : std::get<DenseView>(rows.matrix).column(j));
  std::vector<std::vector<double>> blanked;
  if (!schema_.missing.empty() && shape_.missing != schema_.missing) {
    for (std::span<const double>& column : columns) column = blanked.emplace_back(with_holes(column, rows));
  }
  Encoded encoded = encoder_.encode(columns, rows, RowChoice(rows.count()));
  missing_ += encoded.missing;
  unseen_ += encoded.unseen;
  return std::move(encoded.features);
}

/// A label that is none of the classes as it stands may be one with a final period, say.
Index Matcher::class_like(std::string_view label) {
  const auto [known, is_new] = classes_like_.try_emplace(std::string(label), LevelIndex::unseen);
  if (!is_new) return known->second;
  const std::string outline = outline_of(label);
  std::size_t matches = 0;
  for (Index c = 0; c < wanted_.classes.size(); ++c) {
    if (outline_of(wanted_.classes[c]) == outline) known->second = matches++ == 0 ? c : LevelIndex::unseen;
  }
  return known->second;
}

std::vector<double> Matcher::targets_of(Role role, const SampleRows& rows) {
  if (!schema_.missing.empty()) role.cells = with_holes(role.cells, rows);
  const bool may_be_missing = shape_.naming != Naming::index || role.where;
  if (wanted_.classes.empty() || !may_be_missing) {
    std::vector<double> numbers = numbers_of(role, rows, RowChoice(rows.count()),
                                             {.noun = "target",
                                              .nonnegative = wanted_.nonnegative,
                                              .may_be_missing = may_be_missing,
                                              .positive = wanted_.positive});
    if (wanted_.classes.empty()) return numbers;
  }
  std::vector<double> targets;
  for (Index code : LevelIndex(wanted_.classes).find(role.cells, rows.words)) {
    const double cell = role.cells[targets.size()];
    if (code == LevelIndex::unseen && is_word(cell) && classes_like_.size() <= limits::classes)
      code = class_like(rows.words[word_of(cell)]);
    targets.push_back(code == LevelIndex::missing
                          ? missing_cell
                          : static_cast<double>(std::min<std::size_t>(code, wanted_.classes.size())));
  }
  return targets;
}

Role Matcher::role_of(const std::optional<std::size_t>& located, const std::optional<Role>& given,
                      const SampleRows& rows) const {
  if (located && std::ranges::count(rows.positions, *located) == 0)
    fail("{}: the column {} is needed, but was ignored", shape_.source, quote(shape_.name_of(*located)));
  return located ? rows.role_at(*located, shape_) : *given;
}

void Matcher::add_outcomes(const SampleRows& rows, Batch& batch) {
  batch.targets = targets_of(role_of(roles_.target, rows.target, rows), rows);
  const auto require_too = [&batch](std::span<const double> others) {
    for (std::size_t i = 0; i < others.size(); ++i) {
      if (is_missing(others[i])) batch.targets[i] = missing_cell;
    }
  };
  const std::size_t more = roles_.target ? roles_.more_targets.size() : rows.more_targets.size();
  if (more != wanted_.more_targets.size()) {
    fail("{}: the model predicts {}, not {}; name its columns with `target`", shape_.source,
         counted(wanted_.more_targets.size() + 1, "target"), more + 1);
  }
  for (std::size_t t = 0; t < more; ++t) {
    const Role role = roles_.target ? role_of(roles_.more_targets[t], {}, rows) : rows.more_targets[t];
    require_too(batch.more_targets.emplace_back(targets_of(role, rows)));
  }
  if (wanted_.event.empty()) return;
  Role event = role_of(roles_.event, rows.event, rows);
  event.cells = with_holes(event.cells, rows);
  batch.events = events_of(event, rows, RowChoice(rows.count()));
  require_too(batch.events);
}

Batch Matcher::apply(const SampleRows& rows) {
  const RowChoice all(rows.count());
  Batch batch{encode(rows)};
  if (schema_.has_offset)
    batch.offsets = numbers_of(role_of(roles_.offset, rows.offset, rows), rows, all, {"offset"});
  if (wanted_.targets) add_outcomes(rows, batch);
  if (wanted_.targets && rows.weights) {
    batch.weights =
        numbers_of(*rows.weights, rows, all, {.noun = "weight", .nonnegative = true, .may_be_missing = true});
    for (std::size_t i = 0; i < batch.weights.size(); ++i) {
      if (is_number(batch.weights[i])) continue;
      if (is_number(batch.targets[i])) fail("{}: the weight is missing", rows.describe(i, *rows.weights));
      batch.weights[i] = 0;
    }
  }
  batch.balanced = rows.balanced;
  if (wanted_.ids) {
    const Role ids = role_of(roles_.id, rows.id, rows);
    for (const double cell : ids.cells) batch.ids.push_back(text_of(cell, rows.words));
  }
  return batch;
}

std::vector<std::string> Matcher::warnings() const {
  std::vector<std::string> found;
  if (missing_ > 0)
    found.push_back(
        fmt::format("{}: {} got the training mean", shape_.source, counted(missing_, "missing cell")));
  if (unseen_ > 0) {
    found.push_back(fmt::format("{}: {} of a level that training did not see got the training mean",
                                shape_.source, counted(unseen_, "cell")));
  }
  for (const auto& [label, code] : classes_like_) {
    if (code == LevelIndex::unseen) continue;
    found.push_back(fmt::format("{}: the label {} is taken as {}", shape_.source, quote(label),
                                quote(wanted_.classes[code])));
  }
  return found;
}

}  // namespace foursplit::detail
