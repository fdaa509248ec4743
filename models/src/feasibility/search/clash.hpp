#pragma once

#include <optional>
#include <span>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::feasibility {

/// Required sets that are proved to have no common point.
struct Clash {
  struct Part {
    std::size_t set = 0;
    std::vector<Index> rows = {};  ///< Those of its matrix that take part; none if it has no rows of its own.
  };
  std::vector<Part> parts;
  /// Whether the rest was shown to have a common point without any one set or row.
  bool is_smallest = true;
};

/// Looks among the convex sets, and then with the hulls of the others. Its steps are no part of the fit's.
std::optional<Clash> find_clash(const ProblemSpec& problem, std::span<const Member> members, double tolerance,
                                const Monitor& monitor);

}  // namespace foursplit::detail::feasibility
