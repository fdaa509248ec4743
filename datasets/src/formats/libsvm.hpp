#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cells/cell.hpp"
#include "formats/index_table.hpp"
#include "formats/row_blocks.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail {

struct LibsvmRows {
  Matrix features;
  std::vector<double> labels;  ///< NaN for a line without one.
  Spellings spellings;
  Places places;
  std::uint64_t least_index = UINT64_MAX;  ///< That was written, even with a value of 0.
};

/// Parses LIBSVM text on all threads. An index is a name: it costs memory only if it is in use, and is never
/// shifted.
class LibsvmCollector {
 public:
  void read(TextSource& source);

  std::size_t rows() const { return rows_.labels.size(); }
  std::size_t entries() const { return entries_; }
  /// The least and the greatest index that was written, even with a value of 0.
  std::uint64_t least_index() const { return rows_.least_index; }
  std::uint64_t greatest_index() const { return greatest_; }
  /// Those with a value other than 0, rising.
  std::vector<std::uint64_t> indices_in_use() const;

  /// Gives each of these rising indices a column, and leaves out all others.
  void choose_columns(std::span<const std::uint64_t> indices);
  /// What was read, in the chosen columns.
  LibsvmRows finish(bool dense);
  /// One chunk in the chosen columns. Safe from many threads, on a collector that reads nothing itself.
  LibsvmRows parse_alone(const Chunk& text) const;

 private:
  /// Turns codes (see libsvm_parser.hpp) into the chosen columns.
  void renumber(RowBlock& rows) const;

  IndexTable large_indices_;
  std::vector<unsigned char> used_;  ///< By the code of an index.
  Buffer<Index> columns_;            ///< Likewise.
  std::size_t column_count_ = 0;
  std::vector<RowBlock> blocks_;
  LibsvmRows rows_;
  std::size_t entries_ = 0;
  std::uint64_t greatest_ = 0;
};

}  // namespace foursplit::detail
