#include "feasibility/serve/points.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "feasibility/problem/tables.hpp"
#include "write/csv.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// The columns that hold the entries.
Order entry_columns(const ProblemSpec& problem, const Grid& grid) {
  const std::size_t size = problem.shape.size();
  if (!problem.entry_names.empty() && !grid.column_names.empty())
    return match_names(problem.entry_names, grid.column_names, size, grid.source);
  Order columns;
  for (std::size_t j = 0; j < grid.columns; ++j) {
    if (grid.role_of(j) == GridColumn::Role::number) columns.push_back(j);
  }
  if (columns.size() != size)
    fail("{}: it has {} columns, but a point of this model has {} entries", grid.source, columns.size(),
         size);
  return columns;
}

std::vector<std::string> ids_of(const Grid& grid, const Order& entries) {
  std::vector<char> is_entry(grid.columns, 0);
  for (const std::size_t column : entries) is_entry[column] = 1;
  std::vector<std::string> ids(grid.rows);
  for (std::size_t row = 0; row < grid.rows; ++row) {
    std::string& text = ids[row];
    if (!grid.row_names.empty()) {
      append_cell(text, grid.row_names[row]);
      text += ',';
    }
    for (std::size_t j = 0; j < grid.columns; ++j) {
      if (is_entry[j] != 0) continue;
      const double cell = grid.values[row * grid.columns + j];
      if (grid.role_of(j) == GridColumn::Role::number) {
        append_number(text, cell);
      } else if (!std::isnan(cell)) {
        append_cell(text, grid.kinds[j].levels[static_cast<std::size_t>(cell)]);
      }
      text += ',';
    }
  }
  return ids;
}

Points rows_as_points(const ProblemSpec& problem, const Grid& grid, bool with_ids) {
  const Order columns = entry_columns(problem, grid);
  Points batch{{}, columns.size(), [&grid](std::size_t row) { return grid.places.describe(row); }};
  batch.values.reserve(grid.rows * columns.size());
  for (std::size_t row = 0; row < grid.rows; ++row) {
    for (const std::size_t column : columns) batch.values.push_back(grid.values[row * grid.columns + column]);
  }
  if (!with_ids) return batch;
  if (grid.row_names.empty() && grid.columns == columns.size()) {
    fail("{}: every column is an entry of the point, so `with_ids` has none to pass through", grid.source);
  }
  batch.ids = ids_of(grid, columns);
  return batch;
}

Points matrix_as_point(const ProblemSpec& problem, Grid& grid, bool with_ids) {
  const auto [rows, columns] = problem.shape;
  if (grid.rows != rows) {
    fail("{}: it must be one {} × {} matrix, or have a point of {} entries on each line", grid.source, rows,
         columns, rows * columns);
  }
  if (problem.row_names.empty() && asks_for_symmetry(problem))
    rearrange(
        grid,
        find_names(problem.column_names.empty() ? grid.column_names : problem.column_names, grid.row_names),
        {});
  Points batch{as_point(problem, grid), columns, [&grid](std::size_t) { return grid.source; }};
  if (!with_ids) return batch;
  if (grid.row_names.empty()) fail("{}: its rows have no names for `with_ids` to pass through", grid.source);
  const std::vector<std::string>& known = columns == 1 ? problem.entry_names : problem.row_names;
  for (const std::string& name : known.empty() ? grid.row_names : known) {
    append_cell(batch.ids.emplace_back(), name);
    batch.ids.back() += ',';
  }
  return batch;
}

bool is_one_matrix(const ProblemSpec& problem, const Grid& grid) {
  return problem.shape.rows > 1 && grid.columns == problem.shape.columns && grid.kinds.empty();
}

void check_sizes(const ProblemSpec& problem, const Points& batch) {
  for (std::size_t at = 0; at < batch.values.size(); ++at) {
    if (!(std::abs(batch.values[at]) > sets::largest_number)) continue;
    fail("{}: the number {} is beyond the limit of ±{}", batch.place_of(at / problem.shape.size()),
         batch.values[at], sets::largest_number);
  }
}

}  // namespace

std::vector<std::string> for_each_batch(const ProblemSpec& problem, const std::filesystem::path& path,
                                        const ReadOptions& options, bool with_ids,
                                        FunctionRef<void(Points&)> consume) {
  const auto pass_on = [&](Points batch) {
    check_sizes(problem, batch);
    consume(batch);
  };
  Grid matrix;
  const auto take = [&](Grid& grid) {
    if (!is_one_matrix(problem, grid)) return pass_on(rows_as_points(problem, grid, with_ids));
    if (matrix.rows == 0) {
      matrix = std::move(grid);
    } else if (matrix.rows <= problem.shape.rows) {
      matrix.rows += grid.rows;
      std::ranges::copy(grid.values, std::back_inserter(matrix.values));
      std::ranges::copy(grid.row_names, std::back_inserter(matrix.row_names));
    }
  };
  // Without the model's names, only the whole table tells which columns hold text.
  const KnownColumns known{problem.entry_names};
  std::vector<std::string> warnings =
      known.names.empty() && !with_ids
          ? stream_grid(path, options, take)
          : stream_mixed_grid(path, {.known = known.names.empty() ? nullptr : &known, .read = options}, take);
  std::erase_if(warnings, [](const std::string& warning) {
    return warning.find(": passed through ") != std::string::npos;
  });
  if (matrix.rows > 0) pass_on(matrix_as_point(problem, matrix, with_ids));
  return warnings;
}

std::vector<double> points_in(const ProblemSpec& problem, const Table& table) {
  const KnownColumns known{problem.entry_names};
  Grid grid = grid_of(table, {.known = &known});
  Points batch = is_one_matrix(problem, grid) ? matrix_as_point(problem, grid, false)
                                              : rows_as_points(problem, grid, false);
  check_sizes(problem, batch);
  return std::move(batch.values);
}

}  // namespace foursplit::detail::feasibility
