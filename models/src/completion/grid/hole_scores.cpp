#include "completion/grid/hole_scores.hpp"

#include <cmath>

#include "completion/grid/fill.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::completion {
namespace {

using Role = GridColumn::Role;

double cell_of(const Grid& grid, std::size_t i, std::size_t j) { return grid.values[i * grid.columns + j]; }

const std::string& level_of(const Grid& grid, std::size_t i, std::size_t j) {
  return grid.kinds[j].levels[static_cast<std::size_t>(cell_of(grid, i, j))];
}

std::string name_of(const Grid& grid, std::size_t j) {
  return grid.column_names.empty() ? std::to_string(j + 1) : grid.column_names[j];
}

/// Rows in another order would give scores that mean nothing. One file may have been saved with fewer digits.
void require_one_table(const Grid& given, const Grid& truth) {
  if (given.rows != truth.rows || given.columns != truth.columns || given.column_names != truth.column_names)
    fail("{} and {} must have the same rows and columns", truth.source, given.source);
  for (std::size_t i = 0; i < given.rows; ++i) {
    for (std::size_t j = 0; j < given.columns; ++j) {
      const double ours = cell_of(given, i, j);
      if (given.role_of(j) != Role::number || truth.role_of(j) != Role::number ||
          !(std::abs(ours - cell_of(truth, i, j)) > 1e-4 * std::abs(ours)))
        continue;
      fail("{}, column {}: the value is {}, but {} in {}; the two must be one table",
           truth.places.describe(i), quote(name_of(truth, j)), cell_of(truth, i, j), ours, given.source);
    }
  }
}

double deviation_of(const Grid& grid, std::size_t j) {
  double count = 0;
  double mean = 0;
  double squares = 0;
  for (std::size_t i = 0; i < grid.rows; ++i) {
    const double value = cell_of(grid, i, j);
    if (std::isnan(value)) continue;
    const double surprise = value - mean;
    mean += surprise / ++count;
    squares += surprise * (value - mean);
  }
  return std::sqrt(squares / count);
}

/// A sum over some holes.
struct Mean {
  std::size_t count = 0;
  double sum = 0;

  void add(double value) {
    ++count;
    sum += value;
  }
  double value() const { return sum / static_cast<double>(count); }
};

}  // namespace

Facts score_holes(const Model& model, const Grid& given, const Grid& truth) {
  require_one_table(given, truth);
  const Grid filled = GridFiller(model, given).fill({});
  std::size_t holes = 0;
  Mean all_squares;
  Mean all_hits;
  Facts columns;
  for (std::size_t j = 0; j < given.columns; ++j) {
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < given.rows && given.role_of(j) == truth.role_of(j); ++i) {
      if (std::isnan(cell_of(given, i, j)) && !std::isnan(cell_of(filled, i, j)) &&
          !std::isnan(cell_of(truth, i, j)))
        rows.push_back(i);
    }
    if (rows.empty()) continue;
    holes += rows.size();
    Facts scores = {{"holes", rows.size()}};
    if (given.role_of(j) == Role::category) {
      Mean hits;
      for (const std::size_t i : rows) {
        for (Mean* mean : {&hits, &all_hits})
          mean->add(level_of(filled, i, j) == level_of(truth, i, j) ? 1 : 0);
      }
      scores["accuracy"] = hits.value();
    } else {
      const double deviation = deviation_of(truth, j);
      Mean squares;
      Mean sizes;
      for (const std::size_t i : rows) {
        const double error = cell_of(filled, i, j) - cell_of(truth, i, j);
        squares.add(error * error);
        sizes.add(std::abs(error));
        if (deviation > 0) all_squares.add((error / deviation) * (error / deviation));
      }
      scores.update({{"rmse", std::sqrt(squares.value())}, {"mae", sizes.value()}});
      if (deviation > 0) scores["relative_rmse"] = std::sqrt(squares.value()) / deviation;
    }
    columns.add(name_of(given, j), std::move(scores));
  }
  if (holes == 0) fail("{}: none of its holes has a value in {}", given.source, truth.source);
  Facts result = {{"holes", holes}};
  if (all_squares.count > 0) result["relative_rmse"] = std::sqrt(all_squares.value());
  if (all_hits.count > 0) result["accuracy"] = all_hits.value();
  result["by_column"] = std::move(columns);
  return result;
}

}  // namespace foursplit::detail::completion
