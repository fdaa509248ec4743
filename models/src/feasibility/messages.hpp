#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "foursplit/run.hpp"

namespace foursplit::detail::feasibility {

struct Model;

constexpr std::string_view nearest_fill_warning =
    "no filling with a largest determinant was found, as when the given cells are in no positive definite "
    "matrix; the empty cells are filled as by `fill=nearest`";

/// Why a model's point is not feasible: the clash, or what it misses and how to go on.
std::string explain_failure(const Model& model, Status status);
[[noreturn]] void fail_unbounded(const ProblemSpec& problem, Index entry);

/// The length of a point over the entries that are not NaN.
double length_of(In point);
void warn_if_loose(double tolerance, double length, std::vector<std::string>& warnings);
/// If the sets want a symmetric matrix, and the near point is far from one.
void warn_if_skew(const ProblemSpec& problem, In near, std::vector<std::string>& warnings);

}  // namespace foursplit::detail::feasibility
