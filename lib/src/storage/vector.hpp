#pragma once

#include <span>

#include "storage/buffer.hpp"

namespace foursplit::detail {

/// The solver's dense iterate.
using Vector = Buffer<double>;

/// out = a·x + b·y, all of one length. `out` may be x or y.
void combine(std::span<double> out, double a, std::span<const double> x, double b, std::span<const double> y);
double dot(std::span<const double> x, std::span<const double> y);
double squared_distance(std::span<const double> x, std::span<const double> y);
double norm(std::span<const double> x);

}  // namespace foursplit::detail
