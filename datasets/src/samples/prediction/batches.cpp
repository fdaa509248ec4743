#include "samples/prediction/batches.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cells/number.hpp"
#include "formats/libsvm.hpp"
#include "formats/npy.hpp"
#include "formats/stored_matrix.hpp"
#include "input/chunks.hpp"
#include "input/options.hpp"
#include "samples/columns/totals_watch.hpp"
#include "samples/prediction/matcher.hpp"
#include "samples/read/side_files.hpp"
#include "table/transpose.hpp"

namespace foursplit::detail {
namespace {

/// A sheet of targets is joined as it was in training, if this file names its samples too.
Roles roles_of_table(SourceShape& shape, const SampleOptions& options, const Schema& schema) {
  Roles roles = find_roles(shape, options);
  if (roles.id || options.targets.empty() || schema.joined_on.empty()) return roles;
  roles.id = find_column(shape.names, shape.width, schema.joined_on);
  if (!roles.id && (shape.transposed || shape.index_column)) roles.id = 0;
  return roles;
}

/// Several targets may be named in another order than in training.
void put_in_training_order(std::string& targets, const Wanted& wanted) {
  std::vector<std::string> named;
  Option{"target", &named}.parse(targets);
  std::vector<std::string> trained = {std::string(wanted.target_name)};
  trained.insert(trained.end(), wanted.more_targets.begin(), wanted.more_targets.end());
  if (std::ranges::is_permutation(named, trained))
    targets = fmt::format("\"{}\"", fmt::join(trained, "\",\""));
}

/// What all formats do with their rows once they are parsed.
class BatchStream {
 public:
  BatchStream(SourceShape shape, const SampleOptions& options, const Schema& schema, const Wanted& wanted,
              FunctionRef<void(const Batch&)> consume)
      : shape_(std::move(shape)),
        named_(shape_.is_table ? roles_of_table(shape_, options, schema) : Roles()),
        side_files_(options, shape_, named_,
                    {named_.id ? schema.joined_on : "", std::string(wanted.target_name), wanted.more_targets,
                     std::string(wanted.event)}),
        matcher_(
            schema, shape_, wanted,
            {.targets = !options.target.empty() || !options.targets.empty() || shape_.naming == Naming::index,
             .ids = !options.id.empty() || named_.id,
             .offsets = !options.offset.empty(),
             .events = named_.event || side_files_.has(&SampleRows::event)}),
        consume_(consume),
        has_targets_(wanted.targets) {}

  const SourceShape& shape() const { return shape_; }
  const Roles& named_roles() const { return named_; }
  const SideFiles& side_files() const { return side_files_; }
  const Matcher& matcher() const { return matcher_; }

  void take(SampleRows rows) {
    if (rows.count() == 0) return;
    side_files_.attach(rows, count_);
    count_ += rows.count();
    Batch batch = matcher_.apply(rows);
    if (shape_.is_table) {
      totals_.see(rows, has_targets_ ? batch.targets : std::vector<double>(rows.count(), missing_cell));
      last_place_ = rows.places.describe(rows.count() - 1);
    }
    if (!has_targets_) return consume_(batch);
    // A batch waits for the next, since a row of totals is known only at the end.
    if (held_) consume_(*held_);
    held_ = std::move(batch);
  }

  std::vector<std::string> finish(std::vector<std::string> warnings = {}) {
    if (count_ == 0) fail("{}: there are no rows of data", shape_.source);
    side_files_.check_length(count_);
    if (totals_.ends_with_totals(Reducer())) {
      if (held_) held_->targets.back() = missing_cell;
      warnings.push_back(last_place_ +
                         (held_ ? ": left out as a row of totals" : ": this looks like a row of totals"));
    }
    if (held_) consume_(*held_);
    std::ranges::move(matcher_.warnings(), std::back_inserter(warnings));
    return warnings;
  }

 private:
  SourceShape shape_;
  Roles named_;
  SideFiles side_files_;
  Matcher matcher_;
  FunctionRef<void(const Batch&)> consume_;
  std::size_t count_ = 0;
  bool has_targets_;
  TotalsWatch totals_;
  std::optional<Batch> held_;
  std::string last_place_;
};

struct Request {
  const SampleOptions& options;
  const Schema& schema;
  const Wanted& wanted;
  FunctionRef<void(const Batch&)> consume;

  BatchStream open(SourceShape shape) const { return {std::move(shape), options, schema, wanted, consume}; }
};

/// A header that has all the columns that the model needs is one, whatever it looks like.
TableHints hints_for(const Schema& schema) {
  if (schema.naming != Naming::header || schema.columns.empty()) return {};
  const auto is_word = [](const SourceColumn& column) { return !parse_plain_number(column.name); };
  if (schema.columns.size() < 3 && std::ranges::none_of(schema.columns, is_word)) return {};
  return {.is_header = [&schema](std::span<const std::string> cells) {
    const NameIndex names(cells);
    return std::ranges::all_of(
        schema.columns, [&](const SourceColumn& column) { return names.find(column.name).has_value(); });
  }};
}

/// A model of a transposed table expects another, unless this one's header has its columns.
bool is_transposed(TextSource& source, const Request& request, const TableHints& hints) {
  if (request.options.transpose || !request.schema.transposed) return request.options.transpose;
  if (!hints.is_header) return true;
  // The row of a model's only feature starts with its name, and so would pass for the header.
  const TableHints sure = request.schema.columns.size() > 1 ? hints : TableHints();
  return !hints.is_header(find_layout(source.head(), source.origin(), request.options.read, sure).names);
}

std::vector<std::string> stream_table(TextSource source, const Request& request) {
  ReadOptions read = request.options.read;
  const TableHints hints = hints_for(request.schema);
  const bool transposed = is_transposed(source, request, hints);
  if (transposed) source = transpose_table(std::move(source), read);
  const Layout layout = open_table(source, read, hints);
  BatchStream stream = request.open(shape_of_table(layout, source.name(), transposed));
  const Roles& named = stream.named_roles();
  const Roles& located = stream.matcher().roles();
  CellPlan plan{stream.matcher().feature_positions(), named.id ? named.id : located.id};
  const auto keep = [&plan](std::size_t place) {
    if (std::ranges::count(plan.kept, place) == 0) plan.kept.push_back(place);
  };
  std::ranges::for_each(named.places(), keep);
  std::ranges::for_each(located.places(), keep);
  std::ranges::for_each(stream.side_files().name_places(), keep);
  keep(0);  // It may label a row of totals.
  const CellCollector collector(layout, plan);
  parse_chunks(
      source,
      [&](const Chunk& chunk) {
        return rows_of_table(collector.parse_alone(chunk), plan, named, stream.shape());
      },
      [&](SampleRows& rows) { stream.take(std::move(rows)); });
  return stream.finish(layout.warnings);
}

std::vector<std::string> stream_libsvm(TextSource& source, const Request& request) {
  if (request.options.transpose) fail("{}: `transpose` is not for LIBSVM text", source.name());
  BatchStream stream = request.open({source.name(), Naming::index});
  const std::vector<std::uint64_t> indices = stream.matcher().feature_positions();
  LibsvmCollector collector;
  collector.choose_columns(indices);
  parse_chunks(
      source, [&](const Chunk& chunk) { return collector.parse_alone(chunk); },
      [&](LibsvmRows& read) {
        stream.matcher().check_least_index(read.least_index);
        SampleRows rows;
        rows.keep(std::move(read.features));
        rows.positions = indices;
        rows.places = std::move(read.places);
        rows.target = Role{.name = "label", .cells = std::move(read.labels)};
        stream.take(std::move(rows));
      });
  return stream.finish();
}

SampleRows rows_of_matrix(Matrix matrix) {
  SampleRows rows;
  rows.keep(std::move(matrix));
  return rows;
}

std::vector<std::string> stream_npy(ByteSource& source, const Request& request, bool transpose) {
  constexpr std::size_t batch_cells = limits::unless_fuzzing(250'000, 10);
  NpyReader reader(source, transpose);
  BatchStream stream = request.open({.source = source.name(), .width = reader.columns()});
  if (reader.is_by_rows() || !source.plain_size()) {
    const std::size_t height = reader.is_by_rows() ? 8 + batch_cells / reader.columns() : reader.rows();
    while (reader.rows_left() > 0)
      stream.take(rows_of_matrix(reader.read(std::min(height, reader.rows_left()))));
    return stream.finish();
  }
  reader.check_all();
  std::vector<std::uint64_t> columns = stream.matcher().feature_positions();
  std::erase_if(columns, [&](std::uint64_t column) { return column >= reader.columns(); });
  // Each column of a batch takes a call to the system, so a batch is never low.
  const std::size_t height = limits::unless_fuzzing(256, 1) + batch_cells / (columns.size() + 1);
  for (std::size_t top = 0; top < reader.rows(); top += height) {
    SampleRows rows =
        rows_of_matrix(reader.read_columns(columns, top, std::min(height, reader.rows() - top)));
    rows.positions = columns;
    stream.take(std::move(rows));
  }
  return stream.finish();
}

std::vector<std::string> stream_matrix(Input& input, const Request& request) {
  const bool transpose = request.options.transpose || request.schema.transposed;
  if (input.format == Format::npy) return stream_npy(*input.bytes, request, transpose);
  Matrix matrix = read_numeric_matrix(input, transpose);
  BatchStream stream = request.open({.source = input.name(), .width = columns_of(view_of(matrix))});
  stream.take(rows_of_matrix(std::move(matrix)));
  return stream.finish();
}

}  // namespace

Batch match_samples(const Samples& samples, const Schema& schema, const Wanted& wanted,
                    std::vector<std::string>* warnings) {
  const SampleData& data = *data_of(samples);
  const Matcher::Given given{.targets = data.rows.target && !data.target_guessed,
                             .ids = data.rows.id.has_value(),
                             .offsets = data.rows.offset.has_value(),
                             .events = data.rows.event.has_value()};
  Matcher matcher(schema, data.shape, wanted, given);
  Batch batch = matcher.apply(data.rows);
  if (warnings != nullptr) *warnings = matcher.warnings();
  return batch;
}

std::vector<std::string> stream_samples(const std::filesystem::path& path, SampleOptions options,
                                        const Schema& schema, const Wanted& wanted,
                                        FunctionRef<void(const Batch&)> consume) {
  std::ranges::copy(schema.missing, std::back_inserter(options.read.missing));
  if (!wanted.more_targets.empty()) put_in_training_order(options.target, wanted);
  return reading(path, options.read, [&] {
    const Request request{options, schema, wanted, consume};
    Input input =
        open_input(path, options.read, schema.naming == Naming::index ? Format::libsvm : Format::table);
    if (input.format == Format::table) return stream_table(std::move(*input.text), request);
    if (input.format == Format::libsvm) return stream_libsvm(*input.text, request);
    return stream_matrix(input, request);
  });
}

}  // namespace foursplit::detail
