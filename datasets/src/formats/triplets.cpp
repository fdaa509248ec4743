#include "formats/triplets.hpp"

#include <algorithm>
#include <array>

#include "cells/names.hpp"
#include "cells/words.hpp"
#include "core/text.hpp"
#include "formats/stored_matrix.hpp"
#include "formats/triplet_lines.hpp"
#include "input/chunks.hpp"
#include "input/options.hpp"
#include "input/pieces.hpp"
#include "input_limits.hpp"
#include "storage/transpose.hpp"
#include "table/table_text.hpp"

namespace foursplit::detail {
namespace {

/// Looks each id up a few lines after it was read. A large dictionary is not in the cache, and meanwhile
/// the processor fetches its entry.
class IdQueue {
 public:
  IdQueue(Interner& interner, Buffer<Index>& numbers) : interner_(interner), numbers_(numbers) {}

  /// The id counts once its line is accepted.
  void offer(std::string_view id) {
    waiting_[accepted_ % waiting_.size()] = id;
    interner_.prefetch(id);
  }
  void accept() {
    if (++accepted_ >= waiting_.size())
      numbers_.push_back(interner_.number(waiting_[accepted_ % waiting_.size()]));
  }
  void flush() {
    while (numbers_.size() < accepted_)
      numbers_.push_back(interner_.number(waiting_[numbers_.size() % waiting_.size()]));
  }

 private:
  Interner& interner_;
  Buffer<Index>& numbers_;
  std::array<std::string, 16> waiting_;
  std::size_t accepted_ = 0;
};

struct TripletPart {
  std::array<Interner, 2> interners;
  std::array<Buffer<Index>, 2> ids;
  Buffer<double> values;
  Buffer<float> weights;
  Buffer<double> times;
  Places places;
  SkippedLines skipped;
};

TripletPart parse_part(const Chunk& chunk, const TripletTable& table, const TripletOptions& options,
                       const Triplets& known) {
  TripletPart part{{Interner(known.row_ids), Interner(known.column_ids)}};
  const std::size_t most = std::min(chunk.lines, chunk.text.size() / 4 + 1);
  for (Buffer<Index>& ids : part.ids) ids.reserve(most);
  part.values.reserve(most);
  std::array<IdQueue, 2> queues = {{{part.interners[0], part.ids[0]}, {part.interners[1], part.ids[1]}}};
  TripletLines lines(chunk, table, options.skip_bad_lines);
  while (lines.next([&](std::size_t side, std::string_view id) { queues[side].offer(id); })) {
    for (IdQueue& queue : queues) queue.accept();
    part.places.add(part.values.size(), lines.line());
    part.values.push_back(lines.value());
    if (table.weight) part.weights.push_back(lines.weight());
    if (table.time) part.times.push_back(lines.time());
  }
  for (IdQueue& queue : queues) queue.flush();
  part.skipped = lines.skipped();
  return part;
}

void warn_of_totals(Triplets& triplets) {
  const std::size_t last = triplets.values.size() - 1;
  const auto is_label = [last](const Dictionary& ids, const Buffer<Index>& numbers) {
    return is_totals_word(ids[numbers[last]]) && std::ranges::count(numbers, numbers[last]) == 1;
  };
  if (is_label(triplets.row_ids, triplets.rows) || is_label(triplets.column_ids, triplets.columns)) {
    triplets.warnings.push_back(
        triplets.places.describe(last) +
        ": this looks like a row of totals, but is read as data; remove it if it is one");
  }
}

/// Ids are compared by their bytes, so a slip makes another user or item.
void warn_of_slips(const Dictionary& ids, Triplets& triplets) {
  Dictionary outlines;
  std::vector<Index> owners;
  for (Index id = 0; id < ids.size(); ++id) {
    if (parse_unsigned(ids[id])) continue;
    const Index outline = outlines.add(outline_of(ids[id]));
    if (outline < owners.size()) {
      triplets.warnings.push_back(fmt::format("{}: ids that look alike, such as {} and {}, are kept apart",
                                              triplets.source, quote(ids[owners[outline]]), quote(ids[id])));
      return;
    }
    owners.push_back(id);
  }
}

Triplets read_table(TextSource& source, const TripletOptions& options) {
  const TripletTable table = open_triplet_table(source, options);
  Triplets triplets{.has_values = table.value.has_value(),
                    .source = source.name(),
                    .warnings = table.layout.warnings,
                    .use = table.use};
  if (const std::vector<std::string>& names = table.layout.names; !names.empty()) {
    triplets.names = {names[table.row], names[table.column]};
    if (table.value) triplets.names.push_back(names[*table.value]);
  }
  triplets.places.begin_file(0, source.origin());
  std::array<std::vector<Buffer<Index>>, 2> ids;
  std::vector<Buffer<double>> values;
  std::vector<Buffer<float>> weights;
  std::vector<Buffer<double>> times;
  SkippedLines skipped;
  std::size_t count = 0;
  const auto take = [&](TripletPart& part) {
    for (std::size_t side = 0; side < 2; ++side) {
      if (part.interners[side].commit(side == 0 ? triplets.row_ids : triplets.column_ids)) {
        for (Index& id : part.ids[side]) id = part.interners[side].settled(id);
      }
      ids[side].push_back(std::move(part.ids[side]));
    }
    triplets.places.append(part.places, count);
    count += part.values.size();
    if (count > limits::count) fail("{}: more entries than the limit of {}", source.name(), limits::count);
    values.push_back(std::move(part.values));
    weights.push_back(std::move(part.weights));
    times.push_back(std::move(part.times));
    skipped.add(part.skipped);
  };
  parse_chunks(source, [&](const Chunk& chunk) { return parse_part(chunk, table, options, triplets); }, take);
  triplets.rows = concatenate(ids[0]);
  triplets.columns = concatenate(ids[1]);
  triplets.values = concatenate(values);
  triplets.weights = concatenate(weights);
  triplets.times = concatenate(times);
  skipped.report(count, triplets.warnings);
  review_ids(table, triplets);
  if (count > 0) warn_of_totals(triplets);
  warn_of_slips(triplets.row_ids, triplets);
  warn_of_slips(triplets.column_ids, triplets);
  return triplets;
}

Entries entries_of(const DenseMatrix& matrix, const std::string& source) {
  if (matrix.values.size() > limits::count)
    fail("{}: more entries than the limit of {}", source, limits::count);
  Entries entries{matrix.rows, matrix.columns, Buffer<Index>(matrix.values.size()),
                  Buffer<Index>(matrix.values.size()), std::move(transposed(matrix.view()).values)};
  for (std::size_t k = 0; k < entries.values.size(); ++k) {
    entries.rows[k] = static_cast<Index>(k / matrix.columns);
    entries.columns[k] = static_cast<Index>(k % matrix.columns);
  }
  entries.places.begin_file(0, {source});
  return entries;
}

/// Replaces indices from 0 by the numbers of their ids, which count from 1.
void name_indices(Buffer<Index>& indices, std::size_t count, Dictionary& ids) {
  std::vector<Index> numbers(count <= indices.size() ? count : 0, no_index);
  for (Index& index : indices) {
    Index unlisted = no_index;
    Index& number = numbers.empty() ? unlisted : numbers[index];
    if (number == no_index) number = ids.add(std::to_string(index + 1));
    index = number;
  }
}

Triplets read_matrix_entries(Input& input, const TripletOptions& options) {
  if (input.format == Format::libsvm) {
    fail("{}: this looks like LIBSVM text, not triplets; `format=triplets` reads it as those", input.name());
  }
  if (!options.columns.empty()) fail("{}: `columns` is for tables, and this is a matrix", input.name());
  if (!options.optional_extras && !(options.weights.empty() && options.time.empty()))
    fail("{}: `weights` and `time` are for tables, and this is a matrix", input.name());
  StoredMatrix stored = read_stored_matrix(input);
  auto* dense = std::get_if<DenseMatrix>(&stored);
  Entries entries =
      dense != nullptr ? entries_of(*dense, input.name()) : std::get<Entries>(std::move(stored));
  Triplets triplets{.has_values = entries.has_values && options.values != ValueColumn::unused,
                    .source = input.name()};
  name_indices(entries.rows, entries.row_count, triplets.row_ids);
  name_indices(entries.columns, entries.column_count, triplets.column_ids);
  if (!triplets.has_values) std::ranges::fill(entries.values, 1.0);
  triplets.rows = std::move(entries.rows);
  triplets.columns = std::move(entries.columns);
  triplets.values = std::move(entries.values);
  triplets.places = std::move(entries.places);
  return triplets;
}

/// A chunk's entries with their own copy of the ids.
struct StreamedPart {
  Buffer<char> text;
  std::vector<Triplet> entries;
};

StreamedPart parse_streamed(const Chunk& chunk, const TripletTable& table) {
  StreamedPart part{Buffer<char>(chunk.text.size())};
  char* next = part.text.data();
  std::array<std::string_view, 2> ids;
  const auto copy_id = [&](std::size_t side, std::string_view id) {
    ids[side] = {next, id.size()};
    next = std::ranges::copy(id, next).out;
  };
  // Each line gets its prediction, so none is skipped.
  for (TripletLines lines(chunk, table, false); lines.next(copy_id);)
    part.entries.push_back({ids[0], ids[1], lines.value(), lines.line()});
  return part;
}

void stream_held(const Triplets& triplets, FunctionRef<void(std::span<const Triplet>)> consume) {
  constexpr std::size_t batch_size = 1 << 15;
  std::vector<Triplet> batch;
  for (std::size_t k = 0; k < triplets.values.size(); ++k) {
    batch.push_back({triplets.row_ids[triplets.rows[k]], triplets.column_ids[triplets.columns[k]],
                     triplets.values[k], triplets.places.line(k)});
    if (batch.size() < batch_size && k + 1 < triplets.values.size()) continue;
    consume(batch);
    batch.clear();
  }
}

}  // namespace

Triplets read_triplets(const std::filesystem::path& path, const TripletOptions& options) {
  return reading(path, options.read, [&] {
    Input input = open_input(path, options.read);
    Triplets triplets = input.format == Format::table ? read_table(*input.text, options)
                                                      : read_matrix_entries(input, options);
    if (triplets.values.empty()) fail("{}: there are no entries", triplets.source);
    return triplets;
  });
}

Triplets triplets_of(const Table& table, const TripletOptions& options) {
  return reading(table.name, options.read, [&] {
    TextSource source = text_of_table(table, options.read);
    return read_table(source, options);
  });
}

std::vector<std::string> stream_triplets(const std::filesystem::path& path, const TripletOptions& options,
                                         FunctionRef<void(std::span<const Triplet>)> consume) {
  return reading(path, options.read, [&] {
    Input input = open_input(path, options.read);
    bool any = false;
    const auto pass_on = [&](std::span<const Triplet> batch) {
      if (!batch.empty()) consume(batch);
      any = any || !batch.empty();
    };
    std::vector<std::string> warnings;
    if (input.format == Format::table) {
      const TripletTable table = open_triplet_table(*input.text, options);
      parse_chunks(
          *input.text, [&](const Chunk& chunk) { return parse_streamed(chunk, table); },
          [&](const StreamedPart& part) { pass_on(part.entries); });
      warnings = table.layout.warnings;
    } else {
      stream_held(read_matrix_entries(input, options), pass_on);
    }
    if (!any) fail("{}: there are no entries", input.name());
    return warnings;
  });
}

}  // namespace foursplit::detail
