#include "formats/grid.hpp"

#include <algorithm>
#include <utility>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "cells/words.hpp"
#include "formats/grid_builder.hpp"
#include "formats/npy.hpp"
#include "formats/stored_matrix.hpp"
#include "formats/table_grid.hpp"
#include "input/chunks.hpp"
#include "input/options.hpp"
#include "input_limits.hpp"
#include "table/memory_table.hpp"
#include "table/totals.hpp"

namespace foursplit::detail {
namespace {

/// Follows a grid's rows, to warn of a last one that seems to be no data.
class LastRowWatch {
 public:
  void see(const Grid& part) {
    totals_.resize(std::min(part.columns, totalled_columns));
    for (std::size_t j = 0; j < totals_.size(); ++j) {
      if (part.role_of(j) != GridColumn::Role::number) continue;
      for (std::size_t i = 0; i < part.rows; ++i) totals_[j].push(part.values[i * part.columns + j]);
    }
    rows_ += part.rows;
    place_ = part.places.describe(part.rows - 1);
    if (part.row_names.empty()) return;
    const std::string& name = part.row_names.back();
    // In a square matrix with the same names on both sides, "total" is a variable.
    is_named_total_ = is_totals_word(name) && (rows_ != part.columns || part.column_names.empty() ||
                                               part.column_names.back() != name);
    is_unnamed_ = name.empty();
  }

  /// Throws if there was no row.
  std::vector<std::string> finish(const std::string& source, std::vector<std::string> warnings) const {
    if (rows_ == 0) fail("{}: there are no rows of data", source);
    if (is_unnamed_) warnings.push_back(place_ + ": this row has no name, but is read as a row of the grid");
    if (is_named_total_ || is_sum_of_rows(totals_)) {
      warnings.push_back(place_ +
                         ": this looks like a row of totals, but is read as data; remove it if it is one");
    }
    return warnings;
  }

 private:
  std::vector<ColumnTotal> totals_;
  std::size_t rows_ = 0;
  std::string place_;
  bool is_named_total_ = false;
  bool is_unnamed_ = false;
};

Grid whole_grid(const Layout& layout, const std::string& source, const GridOptions* options,
                FunctionRef<CellTable(const CellPlan&)> collect) {
  GridBuilder builder(layout, source, options);
  const CellTable table = collect(builder.plan());
  std::vector<std::string> warnings = builder.judge(table);
  warnings.insert(warnings.begin(), layout.warnings.begin(), layout.warnings.end());
  Grid grid = builder.build(table);
  LastRowWatch watch;
  if (grid.rows > 0) watch.see(grid);
  grid.warnings = watch.finish(source, std::move(warnings));
  return grid;
}

Grid grid_of_text(TextSource& source, const Layout& layout, const GridOptions* options) {
  return whole_grid(layout, source.name(), options, [&](const CellPlan& plan) {
    CellCollector collector(layout, plan);
    collector.read(source);
    return collector.finish();
  });
}

DenseMatrix cells_of_matrix(Input& input, const ReadOptions& options) {
  if (input.format == Format::npy) {
    NpyReader reader(*input.bytes);
    reader.allow_holes();
    return reader.read(reader.rows());
  }
  Matrix matrix = read_numeric_matrix(input);
  if (auto* dense = std::get_if<DenseMatrix>(&matrix)) return std::move(*dense);
  const auto& sparse = std::get<SparseMatrix>(matrix);
  if (sparse.rows * sparse.columns > limits::expanded_cells) {
    fail("{}: a sparse matrix of {} by {} is beyond the limit of {} cells for a full table", input.name(),
         sparse.rows, sparse.columns, limits::expanded_cells);
  }
  const double absent = options.format == Format::grid ? missing_cell : 0.0;
  DenseMatrix full{sparse.rows, sparse.columns, Buffer<double>(sparse.rows * sparse.columns, absent)};
  for (std::size_t j = 0; j < full.columns; ++j) {
    for (std::size_t k = sparse.starts[j]; k < sparse.starts[j + 1]; ++k)
      full.values[j * full.rows + sparse.indices[k]] = sparse.values[k];
  }
  return full;
}

Grid grid_of_matrix(Input& input, const ReadOptions& read, const GridOptions* options) {
  CellTable table{cells_of_matrix(input, read)};
  table.places.begin_file(0, {input.name()});
  Layout layout{.kind = TableKind::grid, .width = table.cells.columns, .missing = MissingCells(read.missing)};
  layout.numeric.assign(layout.width, true);
  layout.missing.blank(table.cells.values, table.words);
  GridBuilder builder(layout, input.name(), options);
  std::vector<std::string> warnings = builder.judge(table);
  Grid grid = builder.build(table);
  grid.warnings = std::move(warnings);
  return grid;
}

/// A row of a model's names is the header, even above rows without a number.
Layout open_grid(TextSource& source, const ReadOptions& read, const GridOptions* options) {
  TableHints hints{TableKind::grid};
  if (options != nullptr && options->known != nullptr && !options->known->kinds.empty()) {
    hints.is_header = [&names = options->known->names](std::span<const std::string> cells) {
      const NameIndex index(names);
      return 2 * std::ranges::count_if(
                     cells,
                     [&](const std::string& cell) { return !parse_plain_number(cell) && index.find(cell); }) >
             std::ssize(cells);
    };
  }
  return open_table(source, read, hints);
}

Grid read_any(const std::filesystem::path& path, const ReadOptions& read, const GridOptions* options) {
  return reading(path, read, [&] {
    Input input = open_input(path, read);
    if (input.format != Format::table) return grid_of_matrix(input, read, options);
    return grid_of_text(*input.text, open_grid(*input.text, read, options), options);
  });
}

std::vector<std::string> stream_any(const std::filesystem::path& path, const ReadOptions& read,
                                    const GridOptions* options, FunctionRef<void(Grid&)> consume) {
  return reading(path, read, [&] {
    Input input = open_input(path, read);
    if (input.format != Format::table || (options != nullptr && options->known == nullptr)) {
      Grid grid = input.format != Format::table
                      ? grid_of_matrix(input, read, options)
                      : grid_of_text(*input.text, open_grid(*input.text, read, options), options);
      std::vector<std::string> warnings = std::exchange(grid.warnings, {});
      consume(grid);
      return warnings;
    }
    const Layout layout = open_grid(*input.text, read, options);
    const GridBuilder builder(layout, input.name(), options);
    const CellCollector collector(layout, builder.plan());
    LastRowWatch watch;
    parse_chunks(
        *input.text, [&](const Chunk& chunk) { return builder.build(collector.parse_alone(chunk)); },
        [&](Grid& part) {
          if (part.rows == 0) return;
          watch.see(part);
          consume(part);
        });
    return watch.finish(input.name(), layout.warnings);
  });
}

}  // namespace

Grid read_table_grid(TextSource& source, const Layout& layout) {
  return grid_of_text(source, layout, nullptr);
}

Grid read_grid(const std::filesystem::path& path, const ReadOptions& options) {
  return read_any(path, options, nullptr);
}

Grid read_mixed_grid(const std::filesystem::path& path, const GridOptions& options) {
  return read_any(path, options.read, &options);
}

std::vector<std::string> stream_grid(const std::filesystem::path& path, const ReadOptions& options,
                                     FunctionRef<void(Grid&)> consume) {
  return stream_any(path, options, nullptr, consume);
}

std::vector<std::string> stream_mixed_grid(const std::filesystem::path& path, const GridOptions& options,
                                           FunctionRef<void(Grid&)> consume) {
  return stream_any(path, options.read, &options, consume);
}

Grid grid_of(const Table& table, const GridOptions& options) {
  return reading(table.name, options.read, [&] {
    const Layout layout = layout_of(table, options.read, TableKind::grid);
    return whole_grid(layout, source_name(table.name), &options,
                      [&](const CellPlan& plan) { return collect_cells(table, layout, plan); });
  });
}

Table table_of(const Grid& grid) {
  Table table{std::vector<TableColumn>(grid.columns), grid.row_names, grid.source};
  for (std::size_t j = 0; j < grid.columns; ++j) {
    TableColumn& column = table.columns[j];
    if (!grid.column_names.empty()) column.name = grid.column_names[j];
    const bool has_numbers = grid.role_of(j) == GridColumn::Role::number;
    if (!has_numbers) column.levels = grid.kinds[j].levels;
    column.categorical = grid.role_of(j) == GridColumn::Role::category;
    for (std::size_t i = 0; i < grid.rows; ++i) {
      const double cell = grid.values[i * grid.columns + j];
      if (has_numbers) {
        column.numbers.push_back(cell);
      } else {
        column.codes.push_back(std::isnan(cell) ? -1 : static_cast<std::int32_t>(cell));
      }
    }
  }
  return table;
}

}  // namespace foursplit::detail
