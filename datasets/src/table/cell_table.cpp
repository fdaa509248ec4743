#include "table/cell_table.hpp"

#include <algorithm>
#include <utility>

#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "input/chunks.hpp"
#include "table/records.hpp"

namespace foursplit::detail {

/// One chunk's cells, column by column.
struct CellCollector::Block {
  Interner words;
  std::size_t stride = 0;
  Buffer<double> cells;
  std::size_t rows = 0;
  std::size_t first_row = 0;
  Spellings spellings;
  Places places;
  bool all_numbers = true;
};

CellCollector::CellCollector(const Layout& layout, const CellPlan& plan)
    : layout_(layout), plan_(plan), slots_(layout.width, no_index) {
  for (Index slot = 0; slot < plan.kept.size(); ++slot) slots_[plan.kept[slot]] = slot;
  table_.cells.columns = plan.kept.size();
}

CellCollector::~CellCollector() = default;

CellCollector::Block CellCollector::parse(const Chunk& chunk) const {
  Records records(chunk, layout_);
  Block block{Interner(table_.words), records.capacity()};
  block.cells.resize(block.stride * plan_.kept.size());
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
      double cell = 0;
      if (column == as_text || column == slow || !records.bare_number(cell)) {
        cell = cell_from(records.text(), column);
      }
      block.cells[slots_[column] * block.stride + block.rows] = cell;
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
  block.words = Interner(table.words);
  block.first_row = table.cells.rows;
  table.cells.rows += block.rows;
  table.spellings.merge(std::exchange(block.spellings, {}));
  table.places.append(std::exchange(block.places, {}), block.first_row);
  table.all_numbers = table.all_numbers && block.all_numbers;
}

void CellCollector::read(TextSource& source) {
  table_.places.begin_file(table_.cells.rows, source.origin());
  parse_chunks(
      source, [this](const Chunk& chunk) { return parse(chunk); },
      [&](Block& block) {
        admit(block, table_);
        if (table_.cells.rows > limits::count) {
          fail("{}: more rows than the limit of {}", source.name(), limits::count);
        }
        if (block.rows > 0) blocks_.push_back(std::move(block));
      });
}

/// Copies a quarter of the columns at a time and frees them, so that the table is never held twice.
void CellCollector::join(std::vector<Block>& blocks, DenseMatrix& cells) {
  constexpr std::size_t tile_columns = 32;
  constexpr std::size_t tile_blocks = 64;
  cells.values.resize(cells.rows * cells.columns);
  const bool is_large = cells.values.size() > (std::size_t{1} << 20U);
  const std::size_t panel = is_large ? (cells.columns + 3) / 4 : cells.columns;
  const std::size_t groups = (blocks.size() + tile_blocks - 1) / tile_blocks;
  for (std::size_t left = 0; left < cells.columns; left += panel) {
    const std::size_t right = std::min(cells.columns, left + panel);
    const auto copy_tile = [&](std::size_t tile, std::size_t) {
      const std::size_t first = left + tile / groups * tile_columns;
      const std::size_t top = tile % groups * tile_blocks;
      for (const Block& block : std::span(blocks).subspan(top, std::min(tile_blocks, blocks.size() - top))) {
        for (std::size_t j = first; j < std::min(right, first + tile_columns); ++j) {
          const double* from = block.cells.data() + j * block.stride;
          double* to = cells.values.data() + j * cells.rows + block.first_row;
          for (std::size_t i = 0; i < block.rows; ++i) to[i] = from[i];
        }
      }
    };
    const std::size_t tiles = (right - left + tile_columns - 1) / tile_columns * groups;
    if (!is_large) {
      for (std::size_t tile = 0; tile < tiles; ++tile) copy_tile(tile, 0);
      continue;
    }
    parallel_for(tiles, copy_tile);
    for (Block& block : blocks) discard_pages(block.cells.data(), right * block.stride * sizeof(double));
  }
  blocks.clear();
}

CellTable CellCollector::finish() {
  join(blocks_, table_.cells);
  return std::move(table_);
}

CellTable CellCollector::parse_alone(const Chunk& chunk) const {
  CellTable table;
  table.cells.columns = plan_.kept.size();
  table.places.begin_file(0, *chunk.origin);
  std::vector<Block> blocks;
  admit(blocks.emplace_back(parse(chunk)), table);
  join(blocks, table.cells);
  return table;
}

}  // namespace foursplit::detail
