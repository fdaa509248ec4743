#include "formats/grid.hpp"

#include <algorithm>

#include "cells/cell.hpp"
#include "cells/words.hpp"
#include "formats/stored_matrix.hpp"
#include "formats/table_grid.hpp"
#include "input/chunks.hpp"
#include "input/options.hpp"
#include "input_limits.hpp"
#include "storage/transpose.hpp"
#include "table/find_dialect.hpp"
#include "table/records.hpp"
#include "table/totals.hpp"

namespace foursplit::detail {
namespace {

bool has_row_names(const Layout& layout) {
  return layout.width > 1 && (layout.index_column || layout.labelled);
}

/// A grid with the table's header and no rows.
Grid empty_grid(const Layout& layout, const Origin& origin) {
  const std::size_t first = has_row_names(layout) ? 1 : 0;
  Grid grid{.columns = layout.width - first, .dialect = layout.dialect, .source = origin.name};
  if (grid.dialect.delimiter == no_delimiter)
    grid.dialect.delimiter = grid.dialect.decimal == ',' ? ';' : ',';
  if (!layout.names.empty()) {
    grid.column_names.assign(layout.names.begin() + static_cast<std::ptrdiff_t>(first), layout.names.end());
    if (first == 1 && !layout.short_header) grid.corner = layout.index_column ? "" : layout.names[0];
  }
  grid.places.begin_file(0, origin);
  return grid;
}

/// The rows alone.
Grid parse_rows(const Chunk& chunk, const Layout& layout) {
  const bool named = has_row_names(layout);
  Grid part;
  Records records(chunk, layout);
  part.values.reserve(records.capacity() * layout.width);
  for (; records.next(); records.finish()) {
    part.places.add(part.rows++, records.line());
    if (named) part.row_names.emplace_back(records.text());
    for (std::size_t j = named ? 1 : 0; j < layout.width; ++j) part.values.push_back(records.number(j));
  }
  return part;
}

void append_rows(Grid& grid, Grid& part) {
  grid.places.append(part.places, grid.rows);
  grid.rows += part.rows;
  grid.values.insert(grid.values.end(), part.values.begin(), part.values.end());
  std::ranges::move(part.row_names, std::back_inserter(grid.row_names));
}

/// Hands over each chunk's rows, and returns the warnings.
std::vector<std::string> parse_grid(TextSource& source, const Layout& layout, FunctionRef<void(Grid&)> take) {
  const std::size_t columns = layout.width - (has_row_names(layout) ? 1 : 0);
  std::vector<ColumnTotal> totals(std::min(columns, totalled_columns));
  std::size_t rows = 0;
  std::size_t last_line = 0;
  bool named_totals = false;
  bool ends_unnamed = false;
  parse_chunks(
      source, [&](const Chunk& chunk) { return parse_rows(chunk, layout); },
      [&](Grid& part) {
        if (part.rows == 0) return;
        for (std::size_t i = 0; i < part.rows; ++i) {
          for (std::size_t j = 0; j < totals.size(); ++j) totals[j].push(part.values[i * columns + j]);
        }
        rows += part.rows;
        last_line = part.places.line(part.rows - 1);
        // In a square matrix with the same names on both sides, "total" is a variable.
        named_totals =
            !part.row_names.empty() && is_totals_word(part.row_names.back()) &&
            (rows != columns || layout.names.empty() || layout.names.back() != part.row_names.back());
        ends_unnamed = !part.row_names.empty() && part.row_names.back().empty();
        take(part);
      });
  if (rows == 0) fail("{}: there are no rows of data", source.name());
  std::vector<std::string> warnings = layout.warnings;
  if (ends_unnamed)
    warnings.push_back(source.origin().at(last_line) +
                       ": this row has no name, but is read as a row of the grid");
  if (named_totals || is_sum_of_rows(totals)) {
    warnings.push_back(
        fmt::format("{}: this looks like a row of totals, but is read as data; remove it if it is one",
                    source.origin().at(last_line)));
  }
  return warnings;
}

Grid grid_of_matrix(Input& input, const ReadOptions& options) {
  const Matrix matrix = read_numeric_matrix(input);
  Grid grid{.rows = rows_of(view_of(matrix)), .columns = columns_of(view_of(matrix)), .source = input.name()};
  grid.places.begin_file(0, {input.name()});
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix)) {
    const DenseMatrix by_rows = transposed(dense->view());
    grid.values.assign(by_rows.values.begin(), by_rows.values.end());
    return grid;
  }
  if (grid.rows * grid.columns > limits::expanded_cells) {
    fail("{}: a sparse matrix of {} by {} is beyond the limit of {} cells for a full table", grid.source,
         grid.rows, grid.columns, limits::expanded_cells);
  }
  const auto& sparse = std::get<SparseMatrix>(matrix);
  grid.values.resize(grid.rows * grid.columns, options.format == Format::grid ? missing_cell : 0.0);
  for (std::size_t j = 0; j < grid.columns; ++j) {
    for (std::size_t k = sparse.starts[j]; k < sparse.starts[j + 1]; ++k) {
      grid.values[sparse.indices[k] * grid.columns + j] = sparse.values[k];
    }
  }
  return grid;
}

}  // namespace

Grid read_table_grid(TextSource& source, const Layout& layout) {
  Grid grid = empty_grid(layout, source.origin());
  grid.warnings = parse_grid(source, layout, [&](Grid& part) { append_rows(grid, part); });
  return grid;
}

Grid read_grid(const std::filesystem::path& path, const ReadOptions& options) {
  return reading(path, options, [&] {
    Input input = open_input(path, options);
    if (input.format != Format::table) return grid_of_matrix(input, options);
    return read_table_grid(*input.text, open_table(*input.text, options, {TableKind::grid}));
  });
}

std::vector<std::string> stream_grid(const std::filesystem::path& path, const ReadOptions& options,
                                     FunctionRef<void(Grid&)> consume) {
  return reading(path, options, [&] {
    Input input = open_input(path, options);
    if (input.format != Format::table) {
      Grid grid = grid_of_matrix(input, options);
      consume(grid);
      return std::vector<std::string>();
    }
    const Layout layout = open_table(*input.text, options, {TableKind::grid});
    return parse_grid(*input.text, layout, [&](Grid& part) {
      Grid grid = empty_grid(layout, input.text->origin());
      append_rows(grid, part);
      consume(grid);
    });
  });
}

}  // namespace foursplit::detail
