#include "commands/feasibility/points.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/grid.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

using feasibility::ProblemSpec;

/// Where each of the model's names stands among the table's; in order, if either has none.
std::vector<std::size_t> match(const std::vector<std::string>& wanted, const std::vector<std::string>& given,
                               std::size_t count, const std::string& source) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  if (wanted.empty() || given.empty() || wanted == given) return places;
  const NameIndex index(given);
  for (std::size_t i = 0; i < count; ++i) {
    const std::optional<std::size_t> place = index.find(wanted[i]);
    if (!place)
      fail("{}: the model needs {}, which is not there{}", source, quote(wanted[i]),
           suggest(wanted[i], given));
    places[i] = *place;
  }
  return places;
}

Points rows_as_points(const ProblemSpec& problem, const Grid& grid) {
  const std::size_t size = problem.shape.size();
  if ((problem.entry_names.empty() || grid.column_names.empty()) && grid.columns != size) {
    fail("{}: it has {} columns, but a point of this model has {} entries", grid.source, grid.columns, size);
  }
  const std::vector<std::size_t> columns = match(problem.entry_names, grid.column_names, size, grid.source);
  Points batch{{}, size, [&grid](std::size_t row) { return grid.places.describe(row); }};
  batch.values.reserve(grid.rows * size);
  for (std::size_t row = 0; row < grid.rows; ++row) {
    for (const std::size_t column : columns) batch.values.push_back(grid.values[row * grid.columns + column]);
  }
  return batch;
}

Points matrix_as_point(const ProblemSpec& problem, const Grid& grid) {
  const auto [rows, columns] = problem.shape;
  if (grid.rows != rows) {
    fail("{}: it must be one {} × {} matrix, or have a point of {} entries on each line", grid.source, rows,
         columns, rows * columns);
  }
  // A vector's names are those of its entries, whichever way round it was written.
  const bool is_vector = columns == 1;
  const std::vector<std::size_t> order =
      is_vector ? std::vector<std::size_t>{0}
                : match(problem.column_names, grid.column_names, columns, grid.source);
  Points batch{{}, columns, [&grid](std::size_t) { return grid.source; }};
  for (const std::size_t row :
       match(is_vector ? problem.entry_names : problem.row_names, grid.row_names, rows, grid.source)) {
    for (const std::size_t column : order) batch.values.push_back(grid.values[row * columns + column]);
  }
  return batch;
}

}  // namespace

void for_each_batch(const ProblemSpec& problem, const Query& query, FunctionRef<void(Points&)> consume) {
  const auto pass_on = [&](Points batch) {
    for (std::size_t at = 0; at < batch.values.size(); ++at) {
      if (!(std::abs(batch.values[at]) > detail::sets::largest_number)) continue;
      fail("{}: the number {} is beyond the limit of ±{}", batch.place_of(at / problem.shape.size()),
           batch.values[at], detail::sets::largest_number);
    }
    consume(batch);
  };
  Grid matrix;
  console::warn(stream_grid(query.data, query.samples.read, [&](Grid& grid) {
    if (problem.shape.rows == 1 || grid.columns != problem.shape.columns)
      return pass_on(rows_as_points(problem, grid));
    if (matrix.rows == 0) {
      matrix = std::move(grid);
    } else if (matrix.rows <= problem.shape.rows) {
      matrix.rows += grid.rows;
      std::ranges::copy(grid.values, std::back_inserter(matrix.values));
      std::ranges::copy(grid.row_names, std::back_inserter(matrix.row_names));
    }
  }));
  if (matrix.rows > 0) pass_on(matrix_as_point(problem, matrix));
}

}  // namespace foursplit::cli
