#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

#include "cells/number.hpp"
#include "cells/words.hpp"
#include "core/text.hpp"
#include "input/options.hpp"
#include "samples/training/training_state.hpp"
#include "table/records.hpp"

namespace foursplit::detail {
namespace {

using State = TrainingSet::State;
using Found = std::optional<std::vector<Index>>;

/// Columns that go by numbers are found without making their names.
Found find_by_number(const SampleData& data, std::string_view name) {
  const std::optional<std::uint64_t> number = parse_unsigned(trim(name));
  const bool by_index = data.shape.naming == Naming::index;
  if (!number || (!by_index && (*number == 0 || *number > data.shape.width))) return std::nullopt;
  const std::uint64_t position = by_index ? *number : *number - 1;
  const auto inputs = std::views::iota(Index{0}, static_cast<Index>(data.inputs));
  const auto input =
      std::ranges::lower_bound(inputs, position, {}, [&](Index j) { return data.rows.position_of(j); });
  if (input != inputs.end() && data.rows.position_of(*input) == position) return std::vector{*input};
  if (data.shape.is_table || (by_index && position - data.shape.first_index >= data.shape.width))
    return std::nullopt;
  return std::vector<Index>();
}

std::vector<std::string> all_names(const TrainingSet& set, const State& state) {
  std::vector<std::string> names;
  names.reserve(columns_of(set.features) + state.schema.columns.size());
  for (std::size_t f = 0; f < columns_of(set.features); ++f) names.push_back(set.feature_name(f));
  for (const SourceColumn& column : state.schema.columns)
    names.push_back(column.levels.empty() ? "" : column.name);
  return names;
}

Found find_named(const TrainingSet& set, const State& state, std::string_view name) {
  if (state.as_read && state.data->shape.naming != Naming::header) return find_by_number(*state.data, name);
  if (!state.names) state.names.emplace(all_names(set, state));
  const std::optional<std::size_t> place = name.empty() ? std::nullopt : state.names->find(name);
  if (!place) return std::nullopt;
  const std::size_t count = columns_of(set.features);
  if (*place < count) return std::vector{static_cast<Index>(*place)};
  const std::vector<SchemaFeature>& features = state.schema.features;
  const auto levels = std::ranges::equal_range(features, *place - count, {}, &SchemaFeature::column);
  std::vector<Index> found(levels.size());
  std::iota(found.begin(), found.end(), static_cast<Index>(levels.begin() - features.begin()));
  return found;
}

/// Whether the name is that of a reference level, which has no indicator.
bool is_reference(const State& state, std::string_view name) {
  return std::ranges::any_of(state.schema.columns, [name](const SourceColumn& column) {
    return column.reference && name == column.name + "=" + column.levels[*column.reference];
  });
}

std::string hint_for(const TrainingSet& set, const State& state, std::string_view name) {
  if (is_reference(state, name)) return "; the intercept stands for a column's reference level";
  if (state.data->shape.naming != Naming::header)
    return "; without a header, the features go by their numbers";
  return suggest(name, all_names(set, state));
}

/// A file of groups or bounds may cover columns that this fit does not use.
bool is_unused(const State& state, const NameIndex& columns, std::string_view name) {
  return columns.find(name) || is_reference(state, name) ||
         (state.data->shape.naming == Naming::index && parse_unsigned(name));
}

/// An end of a feature's bounds, or nothing if the cell is no number.
std::optional<double> parse_limit(std::string_view cell, double open) {
  const std::string word = fold_case(trim(cell));
  if (is_missing_word(word) || word == "none" || word == (open > 0 ? "inf" : "-inf") ||
      word == (open > 0 ? "+inf" : "-infinity") || (open > 0 && word == "infinity")) {
    return open;
  }
  return parse_plain_number(word);
}

bool is_header(std::string_view feature, std::string_view group) {
  const std::string first = fold_case(feature);
  return fold_case(group) == "group" || first == "feature" || first == "name" || first == "column" ||
         first == "variable" || first == "index" || first == "gene";
}

std::vector<Index> each_group(const TrainingSet& set) {
  if (!set.groups.empty()) return set.groups;
  std::vector<Index> own(columns_of(set.features));
  std::iota(own.begin(), own.end(), 0);
  return own;
}

/// Numbers the groups from 0 in the order of their first features.
void close_gaps(std::vector<Index>& groups, std::size_t bound) {
  std::vector<Index> numbers(bound, no_index);
  Index next = 0;
  for (Index& group : groups) {
    if (numbers[group] == no_index) numbers[group] = next++;
    group = numbers[group];
  }
}

}  // namespace

std::string TrainingSet::feature_name(std::size_t feature) const {
  if (!state_->as_read) return detail::feature_name(state_->schema, feature);
  return state_->data->shape.name_of(state_->data->rows.position_of(feature));
}

std::vector<Index> TrainingSet::find_features(std::string_view name, std::string_view option) const {
  if (Found found = find_named(*this, *state_, name)) return std::move(*found);
  fail("{}: there is no feature {} for {}{}", source, quote(name), option, hint_for(*this, *state_, name));
}

bool TrainingSet::is_text_column(std::string_view name) const {
  if (state_->as_read || !find_named(*this, *state_, name)) return false;
  return state_->names->find(name) >= columns_of(features);
}

std::vector<Index> TrainingSet::join_groups(const std::map<std::string, std::string>& named) const {
  if (named.empty()) return groups;
  std::vector<Index> joined = each_group(*this);
  const auto count = static_cast<Index>(joined.size());
  Dictionary names;
  for (const auto& [name, group_name] : named) {
    const Index group = count + names.add(group_name);
    for (const Index feature : find_features(name, "groups")) joined[feature] = group;
  }
  close_gaps(joined, count + names.size());
  return joined;
}

std::vector<Index> TrainingSet::read_groups(const std::filesystem::path& path) const {
  const ReadOptions options{.decimal = '.', .header = false};
  TextSource text(ByteSource(path, options), options);
  const Layout layout = open_table(text, options, {TableKind::ids});
  if (layout.width != 2)
    fail("{}: lines of 'feature,group' are needed, not of {}", text.name(), counted(layout.width, "cell"));
  const auto count = static_cast<Index>(columns_of(features));
  std::vector<Index> joined = each_group(*this);
  const NameIndex columns(state_->data->shape.names);
  Dictionary names;
  for (Chunk chunk; text.next(chunk);) {
    for (Records records(chunk, layout); records.next(); records.finish()) {
      const std::string name(records.text());
      const std::string_view group_name = records.text();
      const Found found = find_named(*this, *state_, name);
      if (!found) {
        const bool header = records.line() == layout.body_line && is_header(name, group_name);
        if (header || is_unused(*state_, columns, name)) continue;
        fail("{}: {} has no feature {}{}", text.origin().at(records.line()), source, quote(name),
             hint_for(*this, *state_, name));
      }
      if (group_name.empty()) fail("{}: the group is missing", text.origin().at(records.line()));
      const Index group = count + names.add(group_name);
      for (const Index feature : *found) {
        if (joined[feature] >= count && joined[feature] != group) {
          fail("{}: {} is in the group {} already", text.origin().at(records.line()), quote(name),
               quote(names[joined[feature] - count]));
        }
        joined[feature] = group;
      }
    }
  }
  if (names.size() == 0) fail("{}: it names no feature of {}", text.name(), source);
  close_gaps(joined, count + names.size());
  return joined;
}

std::map<std::string, Bounds> TrainingSet::read_bounds(const std::filesystem::path& path) const {
  const ReadOptions options{.decimal = '.', .header = false};
  TextSource text(ByteSource(path, options), options);
  const Layout layout = open_table(text, options, {TableKind::grid});
  if (layout.width != 3)
    fail("{}: lines of 'feature,lower,upper' are needed, not of {}", text.name(),
         counted(layout.width, "cell"));
  const NameIndex columns(state_->data->shape.names);
  std::map<std::string, Bounds> named;
  for (Chunk chunk; text.next(chunk);) {
    for (Records records(chunk, layout); records.next(); records.finish()) {
      const std::string place = text.origin().at(records.line());
      const std::string name(records.text());
      const std::optional<double> lower = parse_limit(records.text(), Bounds().lower);
      const std::optional<double> upper = parse_limit(records.text(), Bounds().upper);
      const bool is_found = find_named(*this, *state_, name).has_value();
      if (name.empty() || (!lower && !upper && !is_found && records.line() == layout.body_line)) continue;
      if (!lower || !upper) fail("{}: the {} limit is not a number", place, lower ? "upper" : "lower");
      if (*lower > 0 || *upper < 0)
        fail("{}: the limits must include 0, the coefficient of a feature that is left out", place);
      if (!is_found && !is_unused(*state_, columns, name))
        fail("{}: {} has no feature {}{}", place, source, quote(name), hint_for(*this, *state_, name));
      if (is_found && !named.try_emplace(name, Bounds{*lower, *upper}).second)
        fail("{}: {} has limits already", place, quote(name));
    }
  }
  if (named.empty()) fail("{}: it names no feature of {}", text.name(), source);
  return named;
}

}  // namespace foursplit::detail
