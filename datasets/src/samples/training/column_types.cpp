#include "samples/training/column_types.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "cells/column_kind.hpp"
#include "cells/words.hpp"
#include "core/collective.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "input_limits.hpp"
#include "samples/columns/digest.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail {
namespace {

class TableTyper {
 public:
  TableTyper(Schema& schema, const SampleData& data, const RowChoice& rows, const Means& means,
             ReferenceLevel reference, const Reducer& reducer)
      : schema_(schema),
        data_(data),
        words_(data.rows.words),
        rows_(rows),
        means_(means),
        reference_(reference),
        reducer_(reducer),
        kinds_(kinds_of_words(words_)) {}

  void run() {
    std::vector<Index> inputs(data_.inputs);
    std::iota(inputs.begin(), inputs.end(), 0);
    const std::vector<double> fills = means_.of_columns(data_.rows.matrix, inputs);
    const std::vector<Census> censuses = take_census();
    for (const Index input : inputs) add_input(input, censuses[input], fills[input]);
  }

  void report(std::vector<std::string>& warnings) const {
    const auto warn = [&](std::span<const std::string> names, std::string_view text) {
      if (!names.empty())
        warnings.push_back(fmt::format("{}: {}: {}", data_.shape.source, text, list_names(names)));
    };
    warn(identifiers_, fmt::format("left out {}", reason_for(ColumnKind::identifiers)));
    warn(dates_, fmt::format("left out {}", reason_for(ColumnKind::dates)));
    warn(empty_, "left out for having no value");
    warn(with_holes_, counted(holes_, "missing cell") + " got the column's mean, in");
    warn(unfilled_, "a missing cell counts as a level of its own in");
    warn(pooled_, fmt::format("only the {} commonest levels get a coefficient, and the rest count as one, in",
                              limits::indicators));
    warn(alike_, "levels that differ only in letter case, accents or a final period are kept apart, in");
  }

 private:
  std::span<const double> cells_of(std::size_t input) const {
    return std::get<DenseView>(data_.rows.matrix).column(input);
  }
  std::string name_of(std::size_t input) const { return data_.shape.name_of(data_.rows.position_of(input)); }

  std::vector<Census> take_census() const {
    std::vector<Census> censuses(data_.inputs);
    parallel_blocks(data_.inputs, 1 + 100'000 / (rows_.size() + 1), [&](std::size_t begin, std::size_t end) {
      for (std::size_t input = begin; input < end; ++input) {
        const std::span<const double> cells = cells_of(input);
        Census own;
        for (std::size_t i = 0; i < rows_.size(); ++i) own.add(cells[rows_[i]], kinds_);
        censuses[input] = own;
      }
    });
    using Counts = std::array<std::uint64_t, sizeof(Census) / sizeof(std::uint64_t)>;
    std::vector<std::uint64_t> counts;
    for (const Census& census : censuses)
      std::ranges::copy(std::bit_cast<Counts>(census), std::back_inserter(counts));
    sum_integers(reducer_, counts);
    for (std::size_t input = 0; input < censuses.size(); ++input) {
      Counts sums{};
      std::copy_n(&counts[input * sums.size()], sums.size(), sums.begin());
      censuses[input] = std::bit_cast<Census>(sums);
    }
    return censuses;
  }

  void add_input(std::size_t input, Census census, double fill) {
    std::vector<double> found;
    const auto distinct = [&]() -> const std::vector<double>& {
      if (found.empty()) found = distinct_cells(rows_.of(cells_of(input)));
      return found;
    };
    const ColumnKind kind = kind_of_column(data_.shape.type_of(data_.rows.position_of(input)), census, [&] {
      return Variety{count_distinct(distinct(), false, census), count_distinct(distinct(), true, census)};
    });
    if (kind == ColumnKind::empty) return empty_.push_back(name_of(input));
    if (kind == ColumnKind::dates) return dates_.push_back(name_of(input));
    if (kind == ColumnKind::identifiers) return identifiers_.push_back(name_of(input));
    SourceColumn column = describe_input(data_, input);
    if (kind == ColumnKind::levels) {
      column.levels = agree_on_levels(distinct(), words_, {}, reducer_);
      return add_levels(std::move(column), input, census);
    }
    if (kind != ColumnKind::numbers) reject_word(input, kind);
    census.missing += census.nulls;
    schema_.features.push_back({schema_.columns.size(), std::nullopt, fill});
    add_column(std::move(column), census);
  }

  /// Of the words or of the numbers, in all processes. Very many are estimated from a sample, chosen by their
  /// hash, so that few are exchanged.
  std::uint64_t count_distinct(std::span<const double> distinct, bool of_words, const Census& census) const {
    constexpr std::uint64_t sample = 50'000;
    const std::uint64_t own = std::ranges::count(distinct, of_words, is_word);
    const std::uint64_t step = total(reducer_, own) <= sample ? 1 : 1 + census.present() / sample;
    std::vector<std::uint64_t> hashes;
    for (const double cell : distinct) {
      if (is_word(cell) != of_words) continue;
      const std::uint64_t hash =
          of_words ? hash_text(words_[word_of(cell)]) : hash_text(text_of(cell, words_));
      if (hash % step == 0) hashes.push_back(hash);
    }
    hashes = gather_items(reducer_, hashes);
    std::ranges::sort(hashes);
    return step * (std::ranges::unique(hashes).begin() - hashes.begin());
  }

  void add_levels(SourceColumn column, std::size_t input, const Census& census) {
    if (census.missing > 0) {
      column.levels.emplace_back(missing_level);
      unfilled_.push_back(column.name);
    }
    const std::size_t count = column.levels.size();
    if (count > limits::indicators + 1) pooled_.push_back(column.name);
    const std::vector<double> shares =
        means_.shares(LevelIndex(column.levels).find(cells_of(input), words_), count);
    std::ranges::copy(choose_indicators(column, schema_.columns.size(), shares, reference_),
                      std::back_inserter(schema_.features));
    Dictionary folded;
    folded.reserve(count);
    folded.add_all(count, [&](std::size_t level) { return outline_of(column.levels[level]); });
    if (folded.size() < count) alike_.push_back(column.name);
    schema_.columns.push_back(std::move(column));
  }

  void add_column(SourceColumn column, const Census& census) {
    if (census.missing > 0) with_holes_.push_back(column.name);
    holes_ += census.missing;
    schema_.columns.push_back(std::move(column));
  }

  /// Throws at the column's first word, or its first that looks like a number.
  void reject_word(std::size_t input, ColumnKind kind) const {
    on_every_process(reducer_, [&] {
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const double cell = cells_of(input)[rows_[i]];
        if (!spoils(cell, kind, kinds_)) continue;
        const bool may_be_header = rows_[i] + data_.first_row == 0 && data_.shape.naming == Naming::number;
        fail("{}: {}{}", data_.rows.describe(rows_[i], name_of(input)), not_a_number(words_[word_of(cell)]),
             kinds_[word_of(cell)] > WordKind::date ? ""
             : may_be_header                        ? "; use `header` if this line is the header"
                             : ", unlike the rest of the column; correct it, name it in `missing`, or name "
                               "the column in `categorical` or `ignore`");
      }
    });
  }

  Schema& schema_;
  const SampleData& data_;
  const Dictionary& words_;
  const RowChoice& rows_;
  const Means& means_;
  ReferenceLevel reference_;
  const Reducer& reducer_;
  std::vector<WordKind> kinds_;
  std::vector<std::string> identifiers_, dates_, empty_, with_holes_, unfilled_, pooled_, alike_;
  std::size_t holes_ = 0;
};

}  // namespace

SourceColumn describe_input(const SampleData& data, std::size_t input) {
  const SourceShape& shape = data.shape;
  const std::uint64_t position = data.rows.position_of(input);
  const std::uint64_t first = shape.naming == Naming::index ? shape.first_index : 0;
  return {shape.name_of(position), position, shape.is_table ? input : position - first};
}

void add_table_features(Schema& schema, const SampleData& data, const RowChoice& rows, const Means& means,
                        ReferenceLevel reference, const Reducer& reducer,
                        std::vector<std::string>& warnings) {
  TableTyper typer(schema, data, rows, means, reference, reducer);
  typer.run();
  typer.report(warnings);
}

}  // namespace foursplit::detail
