#include "regression/certify/ridge_bound.hpp"
#include "regression/policy.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace foursplit::detail::regression {
namespace {

double squared_length(const NormalEquations& equations, Index block, std::span<const double> x) {
  double sum = 0;
  for (Index j = equations.starts[block]; j < equations.starts[block + 1]; ++j) sum += x[j] * x[j];
  return sum;
}

/// The proximal map of the convex envelope of ½‖x‖² on `room` blocks, with this weight. Each block gets a
/// share z of a place, and shrinks by z/(z + weight). Other variables become 0.
void shrink(const NormalEquations& equations, const Blocks& candidates, std::size_t room, double weight,
            std::span<const double> x, std::span<double> out) {
  Vector lengths(candidates.size());
  for (std::size_t i = 0; i < lengths.size(); ++i)
    lengths[i] = std::sqrt(squared_length(equations, candidates[i], x));
  // The shares are clamp(a·length − weight, 0, 1), for the a at which they fill the room. No block far below
  // the room-th longest has one.
  Vector rivals = lengths;
  std::ranges::nth_element(rivals, rivals.begin() + room - 1, std::greater());
  const double last = std::max(rivals[room - 1], 1e-100);
  double high = (1 + weight) / last;
  double low = 0;
  std::erase_if(rivals, [&](double length) { return high * length <= weight; });
  const auto share = [&](double a, double length) {
    return std::min(std::max(a * length - weight, 0.0), 1.0);
  };
  for (int halving = 0; halving < 24; ++halving) {
    const double middle = (low + high) / 2;
    double sum = 0;
    for (const double length : rivals) sum += share(middle, length);
    (sum < static_cast<double>(room) ? low : high) = middle;
  }
  std::ranges::fill(out, 0.0);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const double z = share(high, lengths[i]);
    for (Index j = equations.starts[candidates[i]]; j < equations.starts[candidates[i] + 1]; ++j)
      out[j] = x[j] * z / (z + weight);
  }
}

}  // namespace

RidgeBound find_ridge_bound(const NormalEquations& equations, const Elimination& elimination,
                            const Blocks& candidates, std::size_t room, std::span<const double> start,
                            double enough) {
  const double least = equations.curvature.lower;
  const double step = 1 / std::max(equations.curvature.upper - least, least);
  const std::span<const double> slopes = elimination.slopes();
  Vector point(equations.size(), 0.0);
  for (const Index block : candidates) {
    for (Index j = equations.starts[block]; j < equations.starts[block + 1] && !start.empty(); ++j)
      point[j] = start[j];
  }
  Vector previous = point;
  Vector next(point.size());
  Vector pull(point.size());  // slopes − Qγ
  Vector scores(equations.blocks(), 0.0);
  Vector largest(candidates.size());
  RidgeBound best{.value = std::numeric_limits<double>::lowest()};
  double earlier = best.value;
  for (double age = 0; best.steps++ < policy::bound_steps; ++age) {
    elimination.multiply(point, pull);
    combine(pull, -1, pull, least, point);
    const double rounding = 1e-13 * (equations.loss + equations.curvature.upper * dot(point, point)) / least;
    const double base = elimination.value() + dot(point, pull) / 2 - rounding;
    combine(pull, 1, pull, 1, slopes);
    for (std::size_t i = 0; i < candidates.size(); ++i)
      largest[i] = scores[candidates[i]] = squared_length(equations, candidates[i], pull) / (2 * least);
    std::ranges::nth_element(largest, largest.begin() + room - 1, std::greater());
    const double value = base - std::accumulate(largest.begin(), largest.begin() + room, 0.0);
    if (value > best.value) best = {base, scores, point, value, best.steps};
    if (best.value >= enough) break;
    if (best.steps % policy::bound_patience == 0) {
      if (enough - best.value > (1 - policy::bound_progress) * (enough - earlier)) break;
      earlier = best.value;
    }

    combine(pull, 1, point, step, pull);
    shrink(equations, candidates, room, step * least, pull, next);
    // Momentum starts afresh once it points uphill.
    combine(point, 1, point, -1, next);
    combine(previous, 1, next, -1, previous);
    if (dot(point, previous) > 0) age = 0;
    combine(point, 1, next, age / (age + 3), previous);
    std::swap(previous, next);
  }
  return best;
}

}  // namespace foursplit::detail::regression
