#include "sets/types/linear.hpp"

#include <cmath>

#include "core/fail.hpp"
#include "core/infinity.hpp"
#include "sets/arguments.hpp"
#include "sets/types/box.hpp"

namespace foursplit::detail::sets {
namespace {

std::shared_ptr<const LinearRows> one_sided(const RangedRows& ranged) {
  auto rows = std::make_shared<LinearRows>(ranged.rows.columns);
  for (std::size_t row = 0; row < ranged.size(); ++row) {
    const auto [lower, upper] = ranged.range(row);
    for (const auto& [sign, side] : {std::pair(1.0, upper), std::pair(-1.0, lower)}) {
      if (std::isinf(side)) continue;
      rows->add_row(ranged.rows, row, sign);
      rows->end_row(sign * side);
    }
  }
  return rows;
}

class Linear final : public ProjectorOf<Linear, Geometry::convex> {
 public:
  explicit Linear(RangedRows rows)
      : rows_(std::make_shared<const RangedRows>(std::move(rows))),
        sides_(make_polyhedron(one_sided(*rows_))) {}

  void project(In point, Out nearest) override { sides_->project(point, nearest); }
  double distance(In point) override { return sides_->distance(point); }
  std::optional<double> distance_bound(In point) override { return sides_->distance_bound(point); }
  double cost(std::size_t size) const override { return sides_->cost(size); }
  std::optional<Description> describe(std::size_t /*size*/) const override {
    return Description{.rows = *rows_};
  }

  std::optional<Image> image() const override {
    if (!sides_->image()) return std::nullopt;
    return Image{{rows_, &rows_->rows}, make_box(rows_->lower, rows_->rows.rhs)};
  }

 private:
  std::shared_ptr<const RangedRows> rows_;
  AnyProjector sides_;
};

std::vector<double> sides(const Arguments& arguments, std::string_view key, std::size_t count, double open) {
  std::vector<double> values(count, open);
  if (arguments.has(key)) values = arguments.list(key, count, "row of 'matrix'", Allow::empty_or_infinite);
  return as_bounds(std::move(values), key, open);
}

AnyProjector make_checked_linear(const Arguments& arguments) {
  LinearRows rows = arguments.matrix();
  if (!arguments.has("lower") && !arguments.has("upper")) fail("'lower' or 'upper' is needed");
  std::vector<double> lower = sides(arguments, "lower", rows.size(), -infinity);
  const std::vector<double> upper = sides(arguments, "upper", rows.size(), infinity);
  rows.rhs.assign(rows.size(), 1.0);
  rows.normalize();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (lower[row] > upper[row])
      fail("'lower' is {} for row {}, above its 'upper' of {}", lower[row], row, upper[row]);
    const double scale = rows.rhs[row];
    lower[row] *= scale;
    rows.rhs[row] = upper[row] * scale;
    if (!(lower[row] <= largest_number && rows.rhs[row] >= -largest_number)) {
      fail("'lower' or 'upper' is too large for so small a row of 'matrix'");
    }
  }
  return Linear(RangedRows(std::move(rows), std::move(lower)));
}

}  // namespace

AnyProjector make_linear(RangedRows rows) { return Linear(std::move(rows)); }

SetType linear_type() { return {{"matrix", "lower", "upper"}, make_checked_linear}; }

}  // namespace foursplit::detail::sets
