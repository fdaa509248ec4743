#include "feasibility/problem/tables.hpp"

#include <algorithm>
#include <numeric>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::feasibility {
namespace {

Order in_order(std::size_t count) {
  Order places(count);
  std::iota(places.begin(), places.end(), 0);
  return places;
}

void pick(std::vector<std::string>& names, const Order& places) {
  if (names.empty()) return;
  std::vector<std::string> picked;
  picked.reserve(places.size());
  for (const std::size_t place : places) picked.push_back(names[place]);
  names = std::move(picked);
}

}  // namespace

std::optional<Order> find_names(std::span<const std::string> wanted, std::span<const std::string> given) {
  if (wanted.empty() || given.size() < wanted.size()) return std::nullopt;
  if (std::ranges::equal(wanted, given)) return in_order(wanted.size());
  const NameIndex index(given);
  std::vector<char> is_taken(given.size(), 0);
  Order places;
  for (const std::string& name : wanted) {
    const std::optional<std::size_t> place = index.find(name);
    if (!place || std::exchange(is_taken[*place], 1) != 0) return std::nullopt;
    places.push_back(*place);
  }
  return places;
}

Order match_names(std::span<const std::string> wanted, std::span<const std::string> given, std::size_t count,
                  const std::string& source) {
  if (wanted.empty() || given.empty()) return in_order(count);
  if (std::optional<Order> places = find_names(wanted, given)) return std::move(*places);
  const NameIndex index(given);
  for (const std::string& name : wanted) {
    if (!index.find(name))
      fail("{}: the model needs {}, which is not there{}", source, quote(name), suggest(name, given));
  }
  fail("{}: names that repeat cannot be matched in another order", source);
}

void rearrange(Grid& grid, const std::optional<Order>& rows, const std::optional<Order>& columns) {
  if (!rows && !columns) return;
  const Order down = rows ? *rows : in_order(grid.rows);
  const Order across = columns ? *columns : in_order(grid.columns);
  std::vector<double> values;
  values.reserve(down.size() * across.size());
  for (const std::size_t row : down) {
    for (const std::size_t column : across) values.push_back(grid.values[row * grid.columns + column]);
  }
  grid.values = std::move(values);
  grid.rows = down.size();
  grid.columns = across.size();
  pick(grid.row_names, down);
  pick(grid.column_names, across);
}

std::vector<double> as_point(const ProblemSpec& problem, Grid grid) {
  const auto matched = [&](const std::vector<std::string>& wanted, const std::vector<std::string>& given) {
    return wanted.empty() || given.empty() ? std::nullopt
                                           : std::optional(match_names(wanted, given, 0, grid.source));
  };
  if (grid.rows == 1) {
    rearrange(grid, {}, matched(problem.entry_names, grid.column_names));
  } else if (grid.columns == 1) {
    rearrange(grid, matched(problem.entry_names, grid.row_names), {});
  } else {
    // A square table with a header alone has its rows in the order of its columns.
    const bool borrows = grid.row_names.empty() && grid.rows == grid.columns && asks_for_symmetry(problem);
    const std::optional<Order> columns = matched(problem.column_names, grid.column_names);
    rearrange(grid, borrows ? columns : matched(problem.row_names, grid.row_names), columns);
  }
  if (!sets::fits({grid.rows, grid.columns}, problem.shape)) {
    fail("'shape' is {} × {}, but {} is {} × {}", problem.shape.rows, problem.shape.columns, grid.source,
         grid.rows, grid.columns);
  }
  return std::move(grid.values);
}

std::vector<double> as_weights(const ProblemSpec& problem, const Grid& grid) {
  std::vector<double> weights = as_point(problem, grid);
  for (std::size_t row = 0; row < grid.rows; ++row) {
    Vector cells(grid.values.begin() + static_cast<std::ptrdiff_t>(row * grid.columns),
                 grid.values.begin() + static_cast<std::ptrdiff_t>((row + 1) * grid.columns));
    try {
      check_weights(cells);
    } catch (const Error& error) {
      fail("{}: {}", grid.places.describe(row), error.what());
    }
  }
  check_weights(weights);
  return weights;
}

}  // namespace foursplit::detail::feasibility
