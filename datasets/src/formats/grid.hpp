#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/function_ref.hpp"
#include "foursplit/read_options.hpp"
#include "input/dialect.hpp"
#include "input/places.hpp"

namespace foursplit::detail {

/// A table of numbers with holes. A line of separators alone is an empty row, and a trailing separator an
/// empty cell.
struct Grid {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values;             ///< Row by row; NaN for a hole.
  std::vector<std::string> column_names;  ///< Empty without a header.
  std::vector<std::string> row_names;     ///< Empty unless the first column is text, or is unnamed.
  std::optional<std::string> corner;      ///< The header's cell above the row names, if it has one.
  Dialect dialect;
  std::string source;  ///< The file, for messages.
  Places places;       ///< Each row's line.
  std::vector<std::string> warnings;
};

/// Reads a table, or a matrix in any other format. What a sparse one leaves out is a hole under Format::grid,
/// and otherwise 0. A stray word is an error.
Grid read_grid(const std::filesystem::path& path, const ReadOptions& options = {});

/// Hands over consecutive rows as grids of their own, each with the header, and returns the warnings.
/// A table takes constant memory.
std::vector<std::string> stream_grid(const std::filesystem::path& path, const ReadOptions& options,
                                     FunctionRef<void(Grid&)> consume);

}  // namespace foursplit::detail
