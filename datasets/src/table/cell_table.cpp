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
  Interner words;
  Spellings spellings;
  Places places;
  bool all_numbers = true;
};

CellCollector::CellCollector(const Layout& layout, const CellPlan& plan)
    : layout_(layout),
      plan_(plan),
      slots_(layout.width, no_index),
      runs_(layout.width),
      blocks_(plan.kept.size()) {
  for (Index slot = 0; slot < plan.kept.size(); ++slot) slots_[plan.kept[slot]] = slot;
  // No delimiter follows the last column, so it is in no run.
  for (std::size_t j = std::max<std::size_t>(layout.width, 2) - 2; j > 0; --j) {
    const bool follows = slots_[j - 1] != no_index && slots_[j] == slots_[j - 1] + 1;
    if (follows && j != plan.as_text && j != plan.spelled) runs_[j - 1] = runs_[j] + 1;
  }
  table_.cells.columns = plan.kept.size();
}

CellCollector::Block CellCollector::parse(const Chunk& chunk) const {
  Records records(chunk, layout_);
  Block block{{records.capacity(), Buffer<double>(records.capacity() * plan_.kept.size())},
              Interner(table_.words)};
  const std::size_t as_text = plan_.as_text.value_or(SIZE_MAX);
  const std::size_t spelled = plan_.spelled.value_or(SIZE_MAX);
  const std::size_t slow = table_.spellings.is_full() ? SIZE_MAX : spelled;

  const auto cell_from = [&](std::string_view text, std::size_t column) {
    if (column == as_text) return text.empty() ? missing_cell : word_cell(block.words.number(text));
    if (const auto number = parse_number(text, layout_.dialect)) {
      if (column == slow) block.spellings.note(*number, text);
      return *number;
    }
    if (column != spelled) block.all_numbers = false;
    return is_missing_word(text) ? missing_cell : word_cell(block.words.number(text));
  };
  for (; records.next(); ++block.rows) {
    block.places.add(block.rows, records.line());
    for (std::size_t column = 0; column < slots_.size(); ++column) {
      if (slots_[column] == no_index) {
        records.text();
        continue;
      }
      double* cell = &block.cells[slots_[column] * block.stride + block.rows];
      if (column == as_text || column == slow || !records.bare_number(*cell)) {
        *cell = cell_from(records.text(), column);
      } else if (runs_[column] >= 3) {
        column += records.bare_numbers(cell + block.stride, block.stride, runs_[column]);
      }
    }
    records.finish();
  }
  return block;
}

void CellCollector::admit(Block& block, CellTable& table) {
  if (block.words.commit(table.words)) {
    for (std::size_t j = 0; j < table.cells.columns; ++j) {
      for (double& cell : std::span(block.cells).subspan(j * block.stride, block.rows)) {
        if (is_word(cell)) cell = word_cell(block.words.settled(word_of(cell)));
      }
    }
  }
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
  table.cells.columns = plan_.kept.size();
  table.places.begin_file(0, *chunk.origin);
  Block block = parse(chunk);
  admit(block, table);
  BlockStack blocks(plan_.kept.size());
  blocks.push(std::move(block));
  table.cells = blocks.finish();
  return table;
}

}  // namespace foursplit::detail
