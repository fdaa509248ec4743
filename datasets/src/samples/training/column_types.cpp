#include "samples/training/column_types.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "cells/number.hpp"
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

/// How many of a column's cells are of each kind.
struct Census {
  std::uint64_t numbers = 0;
  std::uint64_t missing = 0;
  std::uint64_t words = 0;
  std::uint64_t dates = 0;       ///< Among the words.
  std::uint64_t numberlike = 0;  ///< Among the words.
};

class TableTyper {
 public:
  TableTyper(Schema& schema, const SampleData& data, const RowChoice& rows, const Means& means,
             bool all_levels, const Reducer& reducer)
      : schema_(schema),
        data_(data),
        words_(data.rows.words),
        rows_(rows),
        means_(means),
        all_levels_(all_levels),
        reducer_(reducer),
        kinds_(words_.size()) {
    parallel_blocks(kinds_.size(), 10'000, [&](std::size_t begin, std::size_t end) {
      for (std::size_t word = begin; word < end; ++word) kinds_[word] = kind_of_word(words_[word]);
    });
  }

  void run() {
    std::vector<Index> inputs(data_.inputs);
    std::iota(inputs.begin(), inputs.end(), 0);
    const std::vector<double> fills = means_.of_columns(data_.rows.matrix, inputs);
    const std::vector<Census> censuses = take_census();
    for (const Index input : inputs) {
      const Census& census = censuses[input];
      if (census.words > 0) {
        add_words(input, census);
      } else if (census.numbers == 0) {
        empty_.push_back(name_of(input));
      } else {
        schema_.features.push_back({schema_.columns.size(), std::nullopt, fills[input]});
        add_column(describe_input(data_, input), census);
      }
    }
  }

  void report(std::vector<std::string>& warnings) const {
    const auto warn = [&](std::span<const std::string> names, std::string_view text) {
      if (!names.empty())
        warnings.push_back(fmt::format("{}: {}: {}", data_.shape.source, text, list_names(names)));
    };
    warn(identifiers_, "left out as an identifier, being different in nearly every row");
    warn(dates_, "left out as dates or times; turn them into numbers to use them");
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
  bool is_numberlike(double word) const { return kinds_[word_of(word)] > WordKind::date; }

  std::vector<Census> take_census() const {
    std::vector<std::uint64_t> counts(5 * data_.inputs);
    parallel_blocks(data_.inputs, 1 + 100'000 / (rows_.size() + 1), [&](std::size_t begin, std::size_t end) {
      for (std::size_t input = begin; input < end; ++input) {
        const std::span<const double> cells = cells_of(input);
        Census own;
        for (std::size_t i = 0; i < rows_.size(); ++i) {
          const double cell = cells[rows_[i]];
          if (is_number(cell)) continue;
          ++(is_missing(cell) ? own.missing : own.words);
          own.dates += is_word(cell) && kinds_[word_of(cell)] == WordKind::date ? 1 : 0;
          own.numberlike += is_word(cell) && is_numberlike(cell) ? 1 : 0;
        }
        std::ranges::copy(std::array{rows_.size() - own.missing - own.words, own.missing, own.words,
                                     own.dates, own.numberlike},
                          &counts[5 * input]);
      }
    });
    sum_integers(reducer_, counts);
    std::vector<Census> censuses;
    for (std::size_t k = 0; k < counts.size(); k += 5) {
      censuses.push_back({counts[k], counts[k + 1], counts[k + 2], counts[k + 3], counts[k + 4]});
    }
    return censuses;
  }

  void add_words(std::size_t input, const Census& census) {
    const std::uint64_t present = census.numbers + census.words;
    if (2 * census.dates > present) return dates_.push_back(name_of(input));
    if (census.numbers >= census.words) reject_word(input, false);
    if (2 * (census.numbers + census.numberlike) >= present) reject_word(input, true);
    const std::vector<double> distinct = distinct_cells(rows_.of(cells_of(input)));
    if (is_identifier(distinct, present)) return identifiers_.push_back(name_of(input));
    SourceColumn column = describe_input(data_, input);
    column.levels = agree_on_levels(distinct, words_, {}, reducer_);
    // A mark for "not measured" may well outnumber the measurements.
    const auto numbers = std::ranges::count_if(
        column.levels, [](const std::string& level) { return parse_plain_number(level).has_value(); });
    if (numbers > 10 && std::ssize(column.levels) - numbers <= 2) reject_word(input, false);
    add_levels(std::move(column), input, census);
  }

  /// A long column is judged by a sample of its values, chosen by their hash, so that few are exchanged.
  bool is_identifier(std::span<const double> distinct, std::uint64_t present) const {
    const std::uint64_t step = 1 + present / 50'000;
    std::vector<std::uint64_t> hashes;
    for (const double cell : distinct) {
      const std::uint64_t hash =
          is_word(cell) ? hash_text(words_[word_of(cell)]) : hash_text(text_of(cell, words_));
      if (hash % step == 0) hashes.push_back(hash);
    }
    hashes = gather_items(reducer_, hashes);
    std::ranges::sort(hashes);
    const std::uint64_t estimate = step * (std::ranges::unique(hashes).begin() - hashes.begin());
    return present >= 3 && 10 * estimate >= 9 * present;
  }

  void add_levels(SourceColumn column, std::size_t input, const Census& census) {
    const std::size_t count = column.levels.size();
    const bool pools = count > limits::indicators + 1;
    // Each filled cell takes an entry for every level.
    const bool fills =
        census.missing * std::min(count, limits::indicators) <= 4 * (census.numbers + census.words) + 100'000;
    std::vector<double> shares(count);
    if (fills || pools)
      shares = means_.shares(LevelIndex(column.levels).find(cells_of(input), words_), count);
    std::vector<Index> kept(count);
    std::iota(kept.begin(), kept.end(), 0);
    if (pools) {
      std::ranges::nth_element(kept, kept.begin() + limits::indicators, {},
                               [&](Index level) { return std::pair(-shares[level], level); });
      kept.resize(limits::indicators);
      std::ranges::sort(kept);
      pooled_.push_back(column.name);
    } else if (!all_levels_ && fills && count > 1) {
      kept.erase(kept.begin());
    }
    for (const Index level : kept)
      schema_.features.push_back({schema_.columns.size(), level, fills ? shares[level] : 0});
    Dictionary folded;
    folded.reserve(count);
    folded.add_all(count, [&](std::size_t level) { return outline_of(column.levels[level]); });
    if (folded.size() < count) alike_.push_back(column.name);
    if (!fills) unfilled_.push_back(column.name);
    add_column(std::move(column), fills ? census : Census());
  }

  void add_column(SourceColumn column, const Census& census) {
    if (census.missing > 0) with_holes_.push_back(column.name);
    holes_ += census.missing;
    schema_.columns.push_back(std::move(column));
  }

  /// Throws at the column's first word, or its first that looks like a number.
  void reject_word(std::size_t input, bool numberlike) const {
    on_every_process(reducer_, [&] {
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const double cell = cells_of(input)[rows_[i]];
        if (!is_word(cell) || (numberlike && !is_numberlike(cell))) continue;
        const bool may_be_header = rows_[i] + data_.first_row == 0 && data_.shape.naming == Naming::number;
        fail("{}: {}{}", data_.rows.describe(rows_[i], name_of(input)), not_a_number(words_[word_of(cell)]),
             is_numberlike(cell) ? ""
             : may_be_header
                 ? "; use `header` if this line is the header"
                 : ", unlike the rest of the column; correct it, or leave the column out with `ignore`");
      }
    });
  }

  Schema& schema_;
  const SampleData& data_;
  const Dictionary& words_;
  const RowChoice& rows_;
  const Means& means_;
  bool all_levels_;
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
                        bool all_levels, const Reducer& reducer, std::vector<std::string>& warnings) {
  TableTyper typer(schema, data, rows, means, all_levels, reducer);
  typer.run();
  typer.report(warnings);
}

}  // namespace foursplit::detail
