#include "table/cell_table.hpp"

#include <algorithm>
#include <utility>

#include "cells/words.hpp"
#include "core/fail.hpp"
#include "input/chunks.hpp"
#include "table/records.hpp"

namespace foursplit::detail {

/// One chunk's rows.
struct CellCollector::Block : CellBlock {
  Dictionary words;             ///< Its own, which fit in the cache.
  std::vector<Index> numbers;   ///< Theirs in the table, where it had them.
  std::vector<bool> has_words;  ///< By stored column.
  Spellings spellings;
  Places places;
  bool all_numbers = true;
};

std::vector<char> CellPlan::text_places(std::size_t width) const {
  std::vector<char> places(width);
  if (as_text) places[*as_text] = 1;
  for (const std::uint64_t place : texts) places[place] = 1;
  return places;
}

CellCollector::CellCollector(const Layout& layout, const CellPlan& plan)
    : layout_(layout),
      plan_(plan),
      slots_(layout.width, no_index),
      runs_(layout.width),
      is_text_(plan.text_places(layout.width)),
      blocks_(plan.kept.size()) {
  for (Index slot = 0; slot < plan.kept.size(); ++slot) slots_[plan.kept[slot]] = slot;
  // No delimiter follows the last column, so it is in no run.
  for (std::size_t j = std::max<std::size_t>(layout.width, 2) - 2; j > 0; --j) {
    const bool follows = slots_[j - 1] != no_index && slots_[j] == slots_[j - 1] + 1;
    if (follows && is_text_[j] == 0 && j != plan.spelled) runs_[j - 1] = runs_[j] + 1;
  }
}

CellCollector::Block CellCollector::parse(const Chunk& chunk) const {
  Records records(chunk, layout_);
  Block block{{records.capacity(), Buffer<double>(records.capacity() * plan_.kept.size())}};
  block.has_words.resize(plan_.kept.size());
  const std::size_t spelled = plan_.spelled.value_or(SIZE_MAX);
  const std::size_t slow = table_.spellings.is_full() ? SIZE_MAX : spelled;

  const auto cell_from = [&](std::string_view text, std::size_t column) {
    if (is_text_[column] != 0) return text.empty() ? missing_cell : word_cell(block.words.add(text));
    if (const auto number = parse_number(text, layout_.dialect)) {
      if (column == slow) block.spellings.note(*number, text);
      return *number;
    }
    if (column != spelled) block.all_numbers = false;
    return is_missing_word(text) ? missing_cell : word_cell(block.words.add(text));
  };
  for (; records.next(); ++block.rows) {
    block.places.add(block.rows, records.line());
    for (std::size_t column = 0; column < slots_.size(); ++column) {
      if (slots_[column] == no_index) {
        records.text();
        continue;
      }
      double* cell = &block.cells[slots_[column] * block.stride + block.rows];
      if (is_text_[column] != 0 || column == slow || !records.bare_number(*cell)) {
        *cell = cell_from(records.text(), column);
        if (is_word(*cell)) block.has_words[slots_[column]] = true;
      } else if (runs_[column] >= 3) {
        column += records.bare_numbers(cell + block.stride, block.stride, runs_[column]);
      }
    }
    records.finish();
  }
  if (!layout_.missing.empty()) blank_missing(block);
  block.numbers = table_.words.find_all(block.words.size(), [&](std::size_t i) { return block.words[i]; });
  return block;
}

void CellCollector::blank_missing(Block& block) const {
  for (std::size_t slot = 0; slot < plan_.kept.size(); ++slot) {
    const std::size_t place = plan_.kept[slot];
    const std::span<double> cells = std::span(block.cells).subspan(slot * block.stride, block.rows);
    if (is_text_[place] == 0 && layout_.missing.blank(cells, block.words) && place != plan_.spelled)
      block.all_numbers = false;
  }
}

void CellCollector::share_words(Block& block) {
  std::vector<Index> fresh;
  for (Index word = 0; word < block.numbers.size(); ++word) {
    if (block.numbers[word] == no_index) fresh.push_back(word);
  }
  const std::vector<Index> added =
      table_.words.add_all(fresh.size(), [&](std::size_t i) { return block.words[fresh[i]]; });
  for (std::size_t i = 0; i < fresh.size(); ++i) block.numbers[fresh[i]] = added[i];
  for (std::size_t j = 0; j < block.has_words.size(); ++j) {
    if (!block.has_words[j]) continue;
    for (double& cell : std::span(block.cells).subspan(j * block.stride, block.rows)) {
      if (is_word(cell)) cell = word_cell(block.numbers[word_of(cell)]);
    }
  }
}

void CellCollector::admit(const Block& block, CellTable& table) {
  table.spellings.merge(block.spellings);
  table.places.append(block.places, table.cells.rows);
  table.cells.rows += block.rows;
  table.all_numbers = table.all_numbers && block.all_numbers;
}

void CellCollector::read(TextSource& source) {
  table_.places.begin_file(table_.cells.rows, source.origin());
  bool is_first = true;
  parse_chunks(
      source, [this](const Chunk& chunk) { return parse(chunk); },
      [&](Block& block) {
        share_words(block);
        admit(block, table_);
        if (table_.cells.rows > limits::count) {
          fail("{}: more rows than the limit of {}", source.name(), limits::count);
        }
        if (std::exchange(is_first, false) && !source.is_drained())
          blocks_.expect(source.most_lines(layout_.width));
        blocks_.push(std::move(block));
      });
}

CellTable CellCollector::finish() {
  table_.cells = blocks_.finish();
  return std::move(table_);
}

CellTable CellCollector::parse_alone(const Chunk& chunk) const {
  CellTable table;
  table.places.begin_file(0, *chunk.origin);
  Block block = parse(chunk);
  admit(block, table);
  table.words = std::move(block.words);
  BlockStack blocks(plan_.kept.size());
  blocks.push(std::move(block));
  table.cells = blocks.finish();
  return table;
}

}  // namespace foursplit::detail
