#pragma once

#include <optional>
#include <vector>

#include "cells/cell.hpp"
#include "input/places.hpp"
#include "table/cell_blocks.hpp"
#include "table/layout.hpp"

namespace foursplit::detail {

/// Which of a table's columns to keep, and how.
struct CellPlan {
  std::vector<std::uint64_t> kept;     ///< Places in the file, in the order in which to store them.
  std::optional<std::size_t> as_text;  ///< The place of a column whose numbers are words too, as ids are.
  std::optional<std::size_t> spelled;  ///< The place of the column whose Spellings are wanted.
  std::vector<std::uint64_t> texts;    ///< Further places like `as_text`.

  /// For each place, whether its cells are kept as they were written.
  std::vector<char> text_places(std::size_t width) const;
};

/// Columns of cells (see cells/cell.hpp).
struct CellTable {
  DenseMatrix cells;
  Dictionary words;
  Spellings spellings;
  Places places;
  bool all_numbers = true;  ///< Leaving aside the plan's columns of text and of spellings.
};

/// Parses the bodies of tables with one layout, on all threads, into one CellTable.
class CellCollector {
 public:
  CellCollector(const Layout& layout, const CellPlan& plan);

  void read(TextSource& source);
  CellTable finish();

  /// One chunk as a table of its own. Safe from many threads, on a collector that reads nothing itself.
  CellTable parse_alone(const Chunk& chunk) const;

 private:
  struct Block;
  Block parse(const Chunk& chunk) const;
  void blank_missing(Block& block) const;
  /// Gives the block's words their numbers in the table.
  void share_words(Block& block);
  static void admit(const Block& block, CellTable& table);

  const Layout& layout_;
  const CellPlan& plan_;
  std::vector<Index> slots_;  ///< For each of the file's columns, where it is stored, or no_index.
  std::vector<Index> runs_;   ///< How many plain columns follow each, and are stored in that order.
  std::vector<char> is_text_;
  BlockStack blocks_;
  CellTable table_;
};

}  // namespace foursplit::detail
