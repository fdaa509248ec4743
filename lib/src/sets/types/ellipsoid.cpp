#include "sets/types/ellipsoid.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "linalg/small_matrix.hpp"
#include "sets/algebra/principal_axes.hpp"

namespace foursplit::detail::sets {
namespace {

constexpr int most_newton_steps = 100;

/// Σ curvatureᵢ (axisᵢ · x − centerᵢ)² ≤ room.
struct Axes : PrincipalAxes {
  Vector center = {};
  double room = 0;
};

class Ellipsoid final : public ProjectorOf<Ellipsoid, Geometry::convex> {
 public:
  Ellipsoid(LinearRows rows, double radius, Axes axes)
      : rows_(std::make_shared<const LinearRows>(std::move(rows))),
        axes_(std::make_shared<const Axes>(std::move(axes))),
        radius_(radius),
        offsets_(axes_->center) {}

  void project(In point, Out nearest) override {
    for (std::size_t k = 0; k < offsets_.size(); ++k)
      offsets_[k] = dot(axes_->axis(k), point) - axes_->center[k];
    const double pull = multiplier();
    for (std::size_t k = 0; k < offsets_.size(); ++k) offsets_[k] /= -1 - 1 / (pull * axes_->curvatures[k]);
    std::ranges::copy(point, nearest.begin());
    if (pull > 0) add_rows(nearest, axes_->directions.data(), offsets_);
  }

  double cost(std::size_t size) const override {
    return static_cast<double>(offsets_.size() * (size + 80) + 4 * size) / 4;
  }
  std::optional<Description> describe(std::size_t /*size*/) const override {
    return Description{.ellipsoid = rows_, .radius = radius_};
  }

 private:
  /// Newton's method on the reciprocal of the length, which is concave, rises to the root from 0.
  double multiplier() const {
    if (axes_->room == 0) return std::numeric_limits<double>::infinity();
    double pull = 0;
    for (int step = 0; step < most_newton_steps; ++step) {
      double squares = 0;
      double slope = 0;
      for (std::size_t k = 0; k < offsets_.size(); ++k) {
        const double curvature = axes_->curvatures[k];
        const double keep = 1 / (1 + pull * curvature);
        const double part = curvature * offsets_[k] * keep * offsets_[k] * keep;
        squares += part;
        slope += part * curvature * keep;
      }
      const double excess = std::sqrt(squares / axes_->room) - 1;
      if (!(excess > 1e-15)) break;
      pull += excess * squares / slope;
    }
    return pull;
  }

  std::shared_ptr<const LinearRows> rows_;
  std::shared_ptr<const Axes> axes_;
  double radius_;
  Vector offsets_;
};

}  // namespace

AnyProjector make_ellipsoid(LinearRows rows, double radius) {
  if (!has_affordable_axes(rows)) {
    fail("'matrix' is {} × {}; the limit is {} on its shorter side, and {} for that times its columns",
         rows.size(), rows.columns, most_axes, most_axis_numbers);
  }
  Axes axes{principal_axes(rows)};
  Vector pulled(rows.columns, 0.0);
  for (std::size_t row = 0; row < rows.size(); ++row) rows.add_to(row, rows.rhs[row], pulled);
  for (std::size_t k = 0; k < axes.curvatures.size(); ++k)
    axes.center.push_back(dot(axes.axis(k), pulled) / axes.curvatures[k]);
  Vector middle(rows.columns, 0.0);
  add_rows(middle, axes.directions.data(), axes.center);
  const double least = std::sqrt(rows.squared_excess(middle));
  if (least > radius + 1e-9 * norm(rows.rhs)) {
    fail("it is empty: 'matrix' times a point is never nearer to 'center' than {:.6g}, and 'radius' is {}",
         least, radius);
  }
  axes.room = std::max((radius - least) * (radius + least), 0.0);
  return Ellipsoid(std::move(rows), radius, std::move(axes));
}

}  // namespace foursplit::detail::sets
