#pragma once

#include <cstdint>
#include <vector>

#include "cells/cell.hpp"
#include "formats/row_blocks.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail {

/// An index below this is its own code. A larger one's code follows on, by its place in a list.
constexpr auto direct_indices = static_cast<Index>(limits::unless_fuzzing(Index{1} << 21U, 100));

/// One chunk of LIBSVM text, less its values of 0.
struct LibsvmChunk {
  RowBlock rows;                        ///< With codes for columns.
  Buffer<std::uint64_t> large_indices;  ///< Each time that one is written.
  std::vector<double> labels;           ///< NaN for a line without one.
  Spellings spellings;
  Places places;
  std::uint64_t least = UINT64_MAX;  ///< Of the indices, whatever their values.
  std::uint64_t greatest = 0;
};

/// `spell` tells whether the labels' spellings are wanted.
LibsvmChunk parse_libsvm(const Chunk& chunk, bool spell);

}  // namespace foursplit::detail
