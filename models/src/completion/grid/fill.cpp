#include "completion/grid/fill.hpp"

#include <cmath>
#include <ostream>

#include "cells/number.hpp"
#include "completion/grid/reading.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "write/grid.hpp"

namespace foursplit::detail::completion {
namespace {

using Role = GridColumn::Role;

/// Adds the known levels that a column lacks, and gives the cell that stands for each.
std::vector<double> cells_for(std::span<const std::string> known, std::vector<std::string>& levels) {
  std::vector<double> cells;
  for (const std::string& level : known) {
    const auto found = std::ranges::find(levels, level);
    cells.push_back(static_cast<double>(found - levels.begin()));
    if (found == levels.end()) levels.push_back(level);
  }
  return cells;
}

/// Codes that came as numbers go back as numbers, unless a word is among them.
void restore_numbers(TableColumn& column) {
  std::vector<double> numbers;
  for (const std::int32_t code : column.codes) {
    const std::optional<double> number = code < 0 ? NAN : parse_plain_number(column.levels[code]);
    if (!number) return;
    numbers.push_back(*number);
  }
  column = {.numbers = std::move(numbers)};
}

}  // namespace

GridFiller::GridFiller(const Model& model, const Grid& grid, std::size_t rows_before)
    : model_(model),
      grid_(grid),
      rows_before_(rows_before),
      coding_(grid, model.grid.table),
      cells_(cells_of(grid, coding_, rows_before)),
      rows_(model, cells_) {}

bool GridFiller::has_holes(std::size_t row) const {
  for (std::size_t j = 0; j < grid_.columns; ++j) {
    if (coding_.columns[j].role != Role::passed && std::isnan(grid_.values[row * grid_.columns + j]))
      return true;
  }
  return false;
}

std::vector<double> GridFiller::expect(std::size_t row) const {
  const Known own = rows_.recognize(row);
  const NewRow folded = own ? NewRow() : rows_.fold_in(row);
  const RowView view = own ? model_.row(own) : folded.view();
  std::vector<double> values(coding_.width);
  const double* given = &grid_.values[row * grid_.columns];
  for (const GridCoding::Column& column : coding_.columns) {
    if (!std::isnan(*given++)) continue;
    const std::size_t end = column.first + (column.role == Role::number ? 1 : column.levels.size());
    for (std::size_t j = column.first; j < end; ++j) values[j] = model_.score(view, rows_.columns()[j]);
  }
  return values;
}

std::vector<double> GridFiller::draw(std::size_t row, std::uint64_t seed) const {
  const std::vector<double> drawn = rows_.draw(row, mix(seed, rows_before_ + row));
  std::vector<double> values(coding_.width);
  for (std::size_t j = 0; j < values.size(); ++j) {
    const Known column = rows_.columns()[j];
    if (!column)
      fail("{}: the model has no column {} to draw", grid_.source, quote(cells_.entries.column_ids[j]));
    values[j] = drawn[*column];
  }
  return values;
}

double GridFiller::number_for(double value, std::size_t column, bool round) const {
  const Known known = rows_.columns()[column];
  value = model_.clip(value, known);
  if (!round || !known || !std::ranges::binary_search(model_.grid.whole, *known)) return value;
  const double nearest = std::round(value);
  const double within = model_.clip(nearest, known);
  // A bound may be a fraction. Adding 0 turns −0 into 0.
  return (within < nearest ? std::floor(within) : std::ceil(within)) + 0.0;
}

Grid GridFiller::fill(const FillOptions& options, std::size_t draw_number) const {
  if (options.round && model_.grid.bounds.empty())
    fail_option(
        "`round` needs a model that knows which columns held whole numbers; train one with `format=grid`");
  Grid filled = grid_;
  std::vector<std::vector<double>> level_cells(grid_.columns);
  for (std::size_t j = 0; j < grid_.columns; ++j) {
    if (coding_.columns[j].role == Role::category)
      level_cells[j] = cells_for(coding_.columns[j].levels, filled.kinds[j].levels);
  }
  const std::uint64_t seed = mix(static_cast<std::uint64_t>(options.seed), draw_number);
  parallel_blocks(grid_.rows, 32, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (!has_holes(i)) continue;
      const std::vector<double> values = options.draw ? draw(i, seed) : expect(i);
      for (std::size_t j = 0; j < grid_.columns; ++j) {
        const GridCoding::Column& column = coding_.columns[j];
        double& cell = filled.values[i * grid_.columns + j];
        if (!std::isnan(cell) || column.role == Role::passed) continue;
        const std::span own = std::span(values).subspan(column.first, column.levels.size());
        cell = column.role == Role::number ? number_for(values[column.first], column.first, options.round)
                                           : level_cells[j][std::ranges::max_element(own) - own.begin()];
      }
    }
  });
  return filled;
}

std::vector<std::string> fill_table(const Model& model, Table& table, const FillOptions& options) {
  const Grid grid = grid_for(model, table, options.read);
  Table filled = table_of(GridFiller(model, grid).fill(options));
  const std::size_t labels = table.columns.size() - grid.columns;
  for (std::size_t j = 0; j < grid.columns; ++j) {
    if (grid.role_of(j) == Role::passed) continue;
    TableColumn& column = table.columns[labels + j];
    TableColumn& cells = filled.columns[j];
    if (grid.role_of(j) == Role::category && !column.numbers.empty()) restore_numbers(cells);
    column = {column.name, std::move(cells.numbers), std::move(cells.codes), std::move(cells.levels),
              column.categorical};
  }
  return grid.warnings;
}

std::vector<std::string> fill_file(const Model& model, const std::filesystem::path& path,
                                   const FillOptions& options, std::span<std::ostream* const> filled) {
  std::size_t rows = 0;
  return stream_grid_for(model, path, options.read, [&](const Grid& part) {
    const GridFiller filler(model, part, rows);
    for (std::size_t draw = 0; draw < filled.size(); ++draw) {
      std::string text;
      append_grid(text, filler.fill(options, draw), rows == 0);
      if (!(*filled[draw] << text)) fail("the filled grid cannot be written");
    }
    rows += part.rows;
  });
}

}  // namespace foursplit::detail::completion
