#pragma once

#include <cmath>

#include "feasibility/problem/cost.hpp"
#include "feasibility/problem/problem.hpp"

namespace foursplit::detail::feasibility {

/// What a feasible point should lower, besides the soft sets: the cost, and half the weighted squared
/// distance to the near point. It borrows all three.
struct Objective {
  const Cost* cost = nullptr;
  In near = {};     ///< Empty, or with NaN for its free entries.
  In weights = {};  ///< Empty for 1.

  /// Whether it is at most a distance in which all entries count alike.
  bool is_plain() const { return cost == nullptr && (near.empty() || weights.empty()); }
  bool is_empty() const { return cost == nullptr && near.empty(); }
  double value(In point) const;

  /// With the cost's factor or remainder, the objective is ½ Σ curvature(j) xⱼ² + Σ slope(j) xⱼ and a
  /// constant.
  double curvature(std::size_t j) const { return pull(j) + (cost != nullptr ? cost->diagonal()[j] : 0); }
  double slope(std::size_t j) const;

  /// The step size at which it moves a point of this length by about its length.
  double natural_step(std::size_t size, double length) const;
  /// Whether it falls without end along this unit vector.
  bool falls_along(In direction) const;

 private:
  double pull(std::size_t j) const {
    return near.empty() || std::isnan(near[j]) ? 0 : weights.empty() ? 1 : weights[j];
  }
};

/// The distance over the entries of `near` that are not NaN.
double near_distance(In point, In near, In weights = {});

}  // namespace foursplit::detail::feasibility
