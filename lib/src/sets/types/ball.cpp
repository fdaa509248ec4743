#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/fail.hpp"
#include "core/soft_threshold.hpp"
#include "sets/arguments.hpp"
#include "sets/types/box.hpp"
#include "sets/types/ellipsoid.hpp"
#include "sets/types/linear.hpp"

namespace foursplit::detail::sets {
namespace {

/// The t at which Σ max(value − t, 0) = total, by Michelot's method. It uses up the values.
double water_level(Vector& values, double total) {
  while (true) {
    const double level =
        (std::reduce(values.begin(), values.end()) - total) / static_cast<double>(values.size());
    std::size_t kept = 0;
    for (const double value : values) {
      values[kept] = value;
      kept += value > level ? 1 : 0;
    }
    if (kept == values.size() || kept == 0) return level;
    values.resize(kept);
  }
}

class Simplex final : public ProjectorOf<Simplex, Geometry::convex> {
 public:
  explicit Simplex(double total) : total_(total) {}

  void project(In point, Out nearest) override {
    values_.assign(point.begin(), point.end());
    const double level = water_level(values_, total_);
    for (std::size_t i = 0; i < point.size(); ++i) nearest[i] = std::max(point[i] - level, 0.0);
  }

  double cost(std::size_t size) const override { return 4 * static_cast<double>(size); }

  std::optional<Description> describe(std::size_t size) const override {
    std::vector<Index> all(size);
    std::iota(all.begin(), all.end(), 0);
    Description description{std::vector(size, Domain{.lower = 0}), RangedRows(size)};
    description.rows->append_sum(all, total_);
    return description;
  }

 private:
  double total_;
  Vector values_;
};

class DiamondBall final : public ProjectorOf<DiamondBall, Geometry::convex> {
 public:
  DiamondBall(double radius, std::vector<double> center) : radius_(radius), center_(std::move(center)) {}

  void project(In point, Out nearest) override {
    sizes_.resize(point.size());
    for (std::size_t i = 0; i < point.size(); ++i) sizes_[i] = std::abs(point[i] - center_[i]);
    const double level = std::max(water_level(sizes_, radius_), 0.0);
    if (level == 0) {
      std::ranges::copy(point, nearest.begin());
      return;
    }
    for (std::size_t i = 0; i < point.size(); ++i)
      nearest[i] = center_[i] + soft_threshold(point[i] - center_[i], level);
  }

  double cost(std::size_t size) const override { return 5 * static_cast<double>(size); }

 private:
  double radius_;
  std::vector<double> center_;
  Vector sizes_;
};

/// A Euclidean ball if `kind` is convex, and otherwise its surface.
template <Geometry kind>
class Round final : public ProjectorOf<Round<kind>, kind> {
 public:
  Round(double radius, std::vector<double> center) : radius_(radius), center_(std::move(center)) {}

  void project(In point, Out nearest) override {
    combine(nearest, 1, point, -1, center_);
    const double length = norm(nearest);
    if (kind == Geometry::convex && length <= radius_) {
      std::ranges::copy(point, nearest.begin());
    } else if (length > 0) {
      combine(nearest, radius_ / length, nearest, 1, center_);
    } else {  // From the centre, every direction is as good.
      for (std::size_t i = 0; i < point.size(); ++i)
        nearest[i] = center_[i] + radius_ / std::sqrt(point.size());
    }
  }

  std::optional<Description> describe(std::size_t size) const override {
    if (kind != Geometry::convex) return std::nullopt;
    auto identity = std::make_shared<LinearRows>(size);
    for (Index i = 0; i < size; ++i) {
      identity->add(i, 1);
      identity->end_row(center_[i]);
    }
    return Description{.ellipsoid = std::move(identity), .radius = radius_};
  }

 private:
  double radius_;
  std::vector<double> center_;
};

AnyProjector make_ball_of_image(const Arguments& arguments, double radius, double power) {
  LinearRows rows = arguments.matrix();
  if (arguments.has("center")) rows.rhs = arguments.list("center", rows.size(), "row of 'matrix'");
  if (power == 2) return make_ellipsoid(std::move(rows), radius);
  if (!std::isinf(power)) fail("with a 'matrix', 'norm' must be 2 or \"inf\", not {}", power);
  const std::vector<double> center = std::exchange(rows.rhs, std::vector(rows.size(), 1.0));
  rows.normalize();
  std::vector<double> lower(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    lower[row] = rows.rhs[row] * (center[row] - radius);
    rows.rhs[row] *= center[row] + radius;
  }
  return make_linear({std::move(rows), std::move(lower)});
}

AnyProjector make_ball(const Arguments& arguments) {
  const double radius = arguments.magnitude("radius");
  const double power = arguments.magnitude("norm", 2, Allow::empty_or_infinite);
  if (arguments.spec().matrix) return make_ball_of_image(arguments, radius, power);
  std::vector<double> center = arguments.per_entry("center", 0);
  if (power == 1) return DiamondBall(radius, std::move(center));
  if (power == 2) return Round<Geometry::convex>(radius, std::move(center));
  if (!std::isinf(power)) fail("'norm' must be 1, 2 or \"inf\", not {}", power);
  std::vector<double> lower = center;
  for (double& value : lower) value -= radius;
  for (double& value : center) value += radius;
  return make_box(std::move(lower), std::move(center));
}

AnyProjector make_sphere(const Arguments& arguments) {
  return Round<Geometry::nonconvex>(arguments.magnitude("radius"), arguments.per_entry("center", 0));
}

AnyProjector make_simplex(const Arguments& arguments) { return Simplex(arguments.magnitude("total", 1)); }

}  // namespace

SetType ball_type() { return {{"radius", "center", "norm", "matrix"}, make_ball}; }
SetType sphere_type() { return {{"radius", "center"}, make_sphere}; }
SetType simplex_type() { return {{"total"}, make_simplex}; }

}  // namespace foursplit::detail::sets
