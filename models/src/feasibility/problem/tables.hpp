#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "formats/grid.hpp"

/// Tables meet a problem by name where both have names, and otherwise in order.
namespace foursplit::detail::feasibility {

using Order = std::vector<std::size_t>;

/// Where each wanted name stands among the given ones, if all do, each in a place of its own.
std::optional<Order> find_names(std::span<const std::string> wanted, std::span<const std::string> given);
/// The same, but throws for a missing name; and the first `count` places if either side has no names.
Order match_names(std::span<const std::string> wanted, std::span<const std::string> given, std::size_t count,
                  const std::string& source);

/// Keeps these rows and columns, in this order, with their names.
void rearrange(Grid& grid, const std::optional<Order>& rows, const std::optional<Order>& columns);

/// A table in the problem's shape, or one row or column of all its entries, as a point.
std::vector<double> as_point(const ProblemSpec& problem, Grid grid);
/// The same, checked as weights.
std::vector<double> as_weights(const ProblemSpec& problem, const Grid& grid);

}  // namespace foursplit::detail::feasibility
