#include "samples/training/training_set.hpp"

#include <algorithm>

#include "cells/words.hpp"
#include "core/collective.hpp"
#include "core/fail.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "samples/columns/digest.hpp"
#include "samples/columns/exchange.hpp"
#include "samples/columns/role_numbers.hpp"
#include "samples/columns/totals_watch.hpp"
#include "samples/training/column_types.hpp"
#include "samples/training/tiny_features.hpp"
#include "samples/training/training_state.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {
namespace {

/// Processes may have made their samples apart, and must not then disagree on the steps to come.
void require_same_columns(const SampleData& data, const Reducer& reducer) {
  if (reducer.size() == 1) return;
  const SampleRows& rows = data.rows;
  std::uint64_t hash = 0;
  for (const std::uint64_t fact : std::initializer_list<std::uint64_t>{
           static_cast<std::uint64_t>(data.shape.naming), data.shape.is_table, data.shape.width, data.inputs,
           rows.matrix.index(), rows.more_targets.size()}) {
    hash = mix(hash, fact);
  }
  for (const std::uint64_t position : rows.positions) hash = mix(hash, position);
  for (const std::string& name : data.shape.names) hash = mix(hash, hash_text(name));
  const std::vector<std::uint64_t> hashes = gather_items(reducer, std::vector{hash});
  if (std::ranges::count(hashes, hashes[0]) < std::ssize(hashes)) {
    fail("the processes' samples differ in their columns; give each the same, or read the files together");
  }
}

/// The role, or an empty one where this process has no rows to give it for. Null if no process has it.
const Role* agreed_role(const std::optional<Role>& role, const SampleRows& rows, const Reducer& reducer) {
  static const Role none;
  if (total(reducer, role ? 1 : 0) == 0) return nullptr;
  if (total(reducer, !role && rows.count() > 0 ? 1 : 0) > 0) {
    fail("only some of the processes' samples have targets, events, weights, offsets or folds");
  }
  return role ? &*role : &none;
}

const Role& require_target(const SampleData& data, const Reducer& reducer) {
  require_same_columns(data, reducer);
  const SourceShape& shape = data.shape;
  const Role* found = agreed_role(data.rows.target, data.rows, reducer);
  if (found == nullptr) {
    fail("{}: {}", shape.source,
         shape.is_table ? "no column is left to be the target"
                        : "there are no targets; a matrix takes them from `targets`");
  }
  const Role& target = *found;
  if (shape.naming != Naming::index || target.where) return target;
  on_every_process(reducer, [&] {
    const auto bare = std::ranges::find_if(target.cells, is_missing);
    if (bare != target.cells.end())
      fail("{}: the label is missing", data.rows.places.describe(bare - target.cells.begin()));
  });
  return target;
}

/// All rows but a last one of totals and those that lack a target or an event.
RowChoice choose_samples(const SampleData& data, const Role& target, const Reducer& reducer,
                         std::vector<std::string>& warnings) {
  std::size_t count = data.rows.count();
  if (data.shape.is_table) {
    TotalsWatch watch;
    watch.see(data.rows, target.cells);
    if (watch.ends_with_totals(reducer)) {
      const std::size_t end = total_before(reducer, count) + count;
      const bool holds_last = end == total(reducer, count) && count > 0;
      warnings.push_back(first_text(reducer, holds_last ? data.rows.places.describe(--count) : "") +
                         ": left out as a row of totals");
    }
  }
  std::vector<double> cells(target.cells.begin(), target.cells.begin() + count);
  std::string names = quote(target.name);
  const auto require_too = [&](const Role& role, std::span<const double> others) {
    for (std::size_t i = 0; i < count; ++i) cells[i] = is_missing(others[i]) ? missing_cell : cells[i];
    names += " and " + quote(role.name);
  };
  for (const Role& role : data.rows.more_targets) require_too(role, role.cells);
  if (const Role* event = agreed_role(data.rows.event, data.rows, reducer)) {
    on_every_process(reducer, [&] { require_too(*event, events_of(*event, data.rows, RowChoice(count))); });
  }
  const std::size_t missing = std::ranges::count_if(cells, is_missing);
  const std::size_t dropped = total(reducer, missing);
  if (dropped == total(reducer, count)) {
    fail("{}: no row has a target {}{}", data.shape.source, names,
         target.where && data.rows.id ? "; do the two files have the same ids?" : "");
  }
  if (dropped > 0) {
    warnings.push_back(fmt::format("{}: left out {} without a target {}", data.shape.source,
                                   counted(dropped, "row"), names));
  }
  if (missing == 0 && count == data.rows.count()) return RowChoice(count);
  std::vector<Index> kept;
  for (Index i = 0; i < count; ++i) {
    if (!is_missing(cells[i])) kept.push_back(i);
  }
  return RowChoice(std::move(kept));
}

Schema schema_without_features(const SampleData& data, bool has_offset) {
  const SourceShape& shape = data.shape;
  const auto column_of = [](const std::optional<Role>& role) -> std::optional<SourceColumn> {
    if (!role || !role->position) return std::nullopt;
    return SourceColumn{role->name, *role->position};
  };
  std::vector<SourceColumn> more_targets;
  for (const Role& role : data.rows.more_targets) {
    if (role.position) more_targets.push_back({role.name, *role.position});
  }
  return {.naming = shape.naming,
          .width = shape.width,
          .inputs = shape.is_table ? data.inputs : shape.width,
          .first_index = shape.first_index,
          .transposed = shape.transposed,
          .has_offset = has_offset,
          .target = column_of(data.rows.target),
          .id = column_of(data.rows.id),
          .weights = column_of(data.rows.weights),
          .offset = column_of(data.rows.offset),
          .event = column_of(data.rows.event),
          .more_targets = std::move(more_targets),
          .joined_on = data.rows.joined_on,
          .missing = shape.missing};
}

void take_weights_and_offsets(TrainingSet& set, TrainingSet::State& state) {
  const SampleRows& rows = state.data->rows;
  const Role* weights = agreed_role(rows.weights, rows, state.reducer);
  const Role* offset = agreed_role(rows.offset, rows, state.reducer);
  state.schema = schema_without_features(*state.data, offset != nullptr);
  on_every_process(state.reducer, [&] {
    if (weights != nullptr) set.weights = numbers_of(*weights, rows, state.rows, {"weight", true});
    if (offset != nullptr) set.offsets = numbers_of(*offset, rows, state.rows, {"offset"});
  });
  const bool any = std::ranges::any_of(set.weights, [](double weight) { return weight > 0; });
  if (weights != nullptr && total(state.reducer, any ? 1 : 0) == 0) {
    fail("{}: all the weights in {} are zero", set.source, quote(weights->name));
  }
}

void take_events(TrainingSet& set, const TrainingSet::State& state, const Role& event) {
  set.event_name = first_text(state.reducer, event.name);
  set.events = events_of(event, state.data->rows, state.rows);
  const bool weighted = !set.weights.empty();
  const double observed = weighted ? dot(set.events, set.weights) : dot(set.events, set.events);
  if (total(state.reducer, observed > 0 ? 1 : 0) == 0) {
    fail("{}: there is no event: {} says that every time{} is censored", set.source, quote(set.event_name),
         weighted ? " of positive weight" : "");
  }
}

void take_folds(TrainingSet& set, const TrainingSet::State& state, const Role& fold) {
  const SampleRows& rows = state.data->rows;
  const std::vector<double> cells = state.rows.of(fold.cells);
  on_every_process(state.reducer, [&] {
    const auto hole = std::ranges::find_if(cells, is_missing);
    if (hole != cells.end())
      fail("{}: the fold is missing", rows.describe(state.rows[hole - cells.begin()], fold));
  });
  const std::vector<std::string> names =
      agree_on_levels(distinct_cells(cells), rows.words, {}, state.reducer);
  if (names.size() < 2)
    fail("{}: all rows are in one fold of {}; two are needed", set.source, quote(fold.name));
  set.folds = LevelIndex(names).find(cells, rows.words);
  set.fold_count = names.size();
}

void encode_table(TrainingSet& set, TrainingSet::State& state, ReferenceLevel reference) {
  Schema& schema = state.schema;
  add_table_features(schema, *state.data, state.rows, state.means(set.weights), reference, state.reducer,
                     set.warnings);
  state.storage = set.encode(schema);
  state.as_read = false;
  if (schema.features.size() == schema.columns.size()) return;
  for (const SchemaFeature& feature : schema.features)
    set.groups.push_back(static_cast<Index>(feature.column));
}

}  // namespace

Means TrainingSet::State::means(std::span<const double> given) const {
  std::vector<double> by_row(data->rows.count());
  for (std::size_t i = 0; i < rows.size(); ++i) by_row[rows[i]] = given.empty() ? 1 : given[i];
  return {std::move(by_row), reducer};
}

TrainingSet::TrainingSet(const Samples& samples, const Reducer& reducer, ReferenceLevel reference)
    : balanced(data_of(samples)->rows.balanced),
      source(data_of(samples)->shape.source),
      warnings(samples.warnings()) {
  const SampleData& data = *data_of(samples);
  if (total(reducer, data.rows.count()) == 0) fail("{}: there are no rows", source);
  const Role& target = require_target(data, reducer);
  state_ = std::make_unique<State>(
      State{data_of(samples), reducer, target, choose_samples(data, target, reducer, warnings)});
  State& state = *state_;
  first_row = total_before(reducer, state.rows.size());
  total_rows = total(reducer, state.rows.size());
  target_name = first_text(reducer, target.name);
  if (data.target_guessed) {
    notes.push_back(
        fmt::format("the target is the last column, {}; `target` names another", quote(target_name)));
  }
  for (const Role& role : data.rows.more_targets) more_target_names.push_back(role.name);
  take_weights_and_offsets(*this, state);
  if (const Role* event = agreed_role(data.rows.event, data.rows, reducer)) take_events(*this, state, *event);
  if (const Role* fold = agreed_role(data.rows.fold, data.rows, reducer)) take_folds(*this, state, *fold);
  const std::span<const double> targets(target.cells.data(),
                                        state.rows.size() > 0 ? state.rows[state.rows.size() - 1] + 1 : 0);
  state.has_two_targets =
      more_target_names.empty() &&
      agree_on_levels(distinct_cells(targets, 3), data.rows.words, {}, reducer).size() == 2;

  if (total(reducer, data.all_numbers ? 0 : 1) > 0) {
    encode_table(*this, state, reference);
  } else if (!state.rows.is_all()) {
    state.storage = choose_rows(data.input_view(), state.rows);
  }
  features = state.storage ? view_of(*state.storage) : data.input_view();
  warn_of_tiny_features(*this, reducer, warnings);
  if (columns_of(features) > 0) return;
  std::string reasons;
  for (const std::string& warning : warnings) reasons += "; " + warning;
  fail("{}: there is no feature{}{}", source,
       data.shape.is_table && data.shape.width == 1
           ? ": the rows have one cell each, so `delimiter` may be needed"
           : "",
       reasons);
}

TrainingSet::TrainingSet(const TrainingSet& whole, std::vector<double> new_weights)
    : features(whole.features),
      weights(std::move(new_weights)),
      balanced(whole.balanced),
      offsets(whole.offsets),
      events(whole.events),
      folds(whole.folds),
      fold_count(whole.fold_count),
      groups(whole.groups),
      first_row(whole.first_row),
      total_rows(whole.total_rows),
      source(whole.source),
      target_name(whole.target_name),
      more_target_names(whole.more_target_names),
      event_name(whole.event_name) {
  const State& old = *whole.state_;
  state_ =
      std::make_unique<State>(State{old.data, old.reducer, old.target, old.rows, old.as_read, old.schema});
  if (old.as_read) return;
  Schema& own = state_->schema;
  std::vector<Index> numbers;
  std::vector<Index> indicators;
  for (Index f = 0; f < own.features.size(); ++f) {
    const SchemaFeature& feature = own.features[f];
    feature.level ? indicators.push_back(f)
                  : numbers.push_back(static_cast<Index>(own.columns[feature.column].input));
  }
  const std::vector<double> means = state_->means(weights).of_columns(old.data->rows.matrix, numbers);
  const std::vector<double> shares = Means(weights, old.reducer).of_columns(whole.features, indicators);
  auto mean = means.begin();
  auto share = shares.begin();
  for (SchemaFeature& feature : own.features) feature.fill = feature.level ? *share++ : *mean++;
  features = view_of(state_->storage.emplace(encode(own)));
}

TrainingSet::~TrainingSet() = default;

std::vector<double> TrainingSet::numeric_targets(bool nonnegative, bool positive) const {
  const SampleRows& rows = state_->data->rows;
  std::vector<double> targets;
  on_every_process(state_->reducer, [&] {
    const bool is_alone = rows.more_targets.empty() && !rows.event;
    const NumberRule rule{.noun = "target",
                          .nonnegative = nonnegative,
                          .hint_for_word = is_alone ? "; for classes, use `loss=logistic`" : "",
                          .positive = positive};
    targets = numbers_of(state_->target, rows, state_->rows, rule);
    for (const Role& role : rows.more_targets)
      std::ranges::copy(numbers_of(role, rows, state_->rows, rule), std::back_inserter(targets));
  });
  return targets;
}

Classes TrainingSet::classes() const {
  const SampleRows& rows = state_->data->rows;
  const std::vector<double> cells = state_->rows.of(state_->target.cells);
  const std::vector<double> distinct = distinct_cells(cells, limits::classes + 1);
  on_every_process(state_->reducer, [&] {
    for (const double cell : distinct) {
      if (!is_word(cell) || kind_of_word(rows.words[word_of(cell)]) != WordKind::infinite) continue;
      const auto row = std::ranges::find(cells, bits_of(cell), bits_of) - cells.begin();
      fail("{}: the target {}", rows.describe(state_->rows[row], state_->target),
           not_a_number(rows.words[word_of(cell)]));
    }
  });
  Classes found{agree_on_levels(distinct, rows.words, rows.spellings, state_->reducer)};
  if (found.labels.size() > limits::classes) {
    fail("{}: the target {} has more than {} distinct values, which is the limit for classes", source,
         quote(target_name), limits::classes);
  }
  const std::vector<Index> codes = LevelIndex(found.labels).find(cells, rows.words);
  on_every_process(state_->reducer, [&] {
    // Files that differ in their decimal mark could spell two numbers alike.
    const auto lost = std::ranges::find(codes, LevelIndex::unseen);
    if (lost == codes.end()) return;
    fail("{}: the label is ambiguous; write it without separators",
         rows.describe(state_->rows[lost - codes.begin()], state_->target));
  });
  found.codes.assign(codes.begin(), codes.end());
  return found;
}

bool TrainingSet::has_two_targets() const { return state_->has_two_targets; }

bool TrainingSet::has_offsets() const { return state_->schema.has_offset; }
std::size_t TrainingSet::sample_row(std::size_t row) const { return state_->rows[row]; }

std::uint64_t TrainingSet::checksum() const {
  const State& state = *state_;
  const SampleData& data = *state.data;
  const bool is_known = !state.storage && first_row == data.first_row;
  std::uint64_t sum = is_known ? data.digest : digest_of_inputs(data, features, first_row).sum;
  std::vector<double> targets = state.rows.of(state.target.cells);
  for (double& cell : targets) {
    if (is_word(cell)) cell = static_cast<double>(hash_text(data.rows.words[word_of(cell)]) >> 11U);
  }
  // These keys are above any LIBSVM index.
  sum += digest_of(targets, first_row, UINT64_MAX - 1).sum +
         digest_of(weights, first_row, UINT64_MAX - 2).sum +
         digest_of(offsets, first_row, UINT64_MAX - 3).sum + digest_of(events, first_row, UINT64_MAX - 4).sum;
  std::uint64_t key = UINT64_MAX - 5;
  for (const Role& role : data.rows.more_targets)
    sum += digest_of(state.rows.of(role.cells), first_row, key--).sum;
  return mix(total(state.reducer, sum), total_rows);
}

}  // namespace foursplit::detail
