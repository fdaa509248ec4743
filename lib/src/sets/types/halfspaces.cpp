#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "sets/algebra/active_set.hpp"
#include "sets/arguments.hpp"
#include "sets/types/box.hpp"
#include "sets/types/linear.hpp"

namespace foursplit::detail::sets {
namespace {

/// The active-set method keeps a dense factor of up to this order.
constexpr std::size_t most_active_rows = 1000;
constexpr int most_sweeps = 2000;

double worst_excess(const LinearRows& rows, In point) {
  double worst = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) worst = std::max(worst, rows.excess(row, point));
  return worst;
}

Description described(const LinearRows& rows) {
  return {.rows = RangedRows(rows, std::vector(rows.size(), -std::numeric_limits<double>::infinity()))};
}

/// No two rows share an entry, so each is met on its own.
class DisjointHalfspaces final : public ProjectorOf<DisjointHalfspaces, Geometry::convex> {
 public:
  explicit DisjointHalfspaces(std::shared_ptr<const LinearRows> rows) : rows_(std::move(rows)) {}

  void project(In point, Out nearest) override {
    std::ranges::copy(point, nearest.begin());
    for (std::size_t row = 0; row < rows_->size(); ++row) {
      const double excess = rows_->excess(row, point);
      if (excess > 0) rows_->add_to(row, -excess, nearest);
    }
  }

  std::optional<Description> describe(std::size_t /*size*/) const override { return described(*rows_); }

 private:
  std::shared_ptr<const LinearRows> rows_;
};

class Polyhedron final : public ProjectorOf<Polyhedron, Geometry::convex> {
 public:
  explicit Polyhedron(const std::shared_ptr<const LinearRows>& rows) : rows_(rows), method_(rows) {}

  void project(In point, Out nearest) override { method_.project(point, nearest); }
  double distance(In point) override {
    return std::max(Projector::distance(point), worst_excess(*rows_, point));
  }
  std::optional<double> distance_bound(In point) override { return worst_excess(*rows_, point); }
  double cost(std::size_t size) const override {
    const std::size_t active = std::min(size, rows_->size());
    return static_cast<double>(size + 4 * rows_->values.size() + active * (active + 50));
  }

  std::optional<Description> describe(std::size_t /*size*/) const override { return described(*rows_); }

 private:
  std::shared_ptr<const LinearRows> rows_;
  ActiveSet method_;
};

/// Projects by Hildreth's method, which raises one row's multiplier at a time and needs no factor.
class LargePolyhedron final : public ProjectorOf<LargePolyhedron, Geometry::convex> {
 public:
  explicit LargePolyhedron(std::shared_ptr<const LinearRows> rows) : rows_(std::move(rows)) {}

  void project(In point, Out nearest) override {
    std::ranges::copy(point, nearest.begin());
    multipliers_.assign(rows_->size(), 0.0);
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      double longest = 0;
      for (std::size_t row = 0; row < rows_->size(); ++row) {
        const double change = std::max(rows_->excess(row, nearest), -multipliers_[row]);
        if (change == 0) continue;
        multipliers_[row] += change;
        rows_->add_to(row, -change, nearest);
        longest = std::max(longest, std::abs(change));
      }
      if (longest <= 1e-15 * (norm(point) + norm(nearest))) return;
    }
  }

  double distance(In point) override {
    return std::max(Projector::distance(point), worst_excess(*rows_, point));
  }
  std::optional<double> distance_bound(In point) override { return worst_excess(*rows_, point); }
  double cost(std::size_t size) const override {
    return static_cast<double>(size + 200 * rows_->values.size());
  }

  std::optional<Description> describe(std::size_t /*size*/) const override { return described(*rows_); }

  std::optional<Image> image() const override {
    return Image{rows_,
                 make_box(std::vector(rows_->size(), -std::numeric_limits<double>::infinity()), rows_->rhs)};
  }

 private:
  std::shared_ptr<const LinearRows> rows_;
  Vector multipliers_;
};

bool are_disjoint(const LinearRows& rows) {
  std::vector<char> used(rows.columns, 0);
  return std::ranges::none_of(rows.indices, [&](Index column) { return std::exchange(used[column], 1); });
}

/// Sets `clashing` to a row that cannot hold with the others, if it sees one.
AnyProjector polyhedron(const std::shared_ptr<const LinearRows>& rows, std::optional<std::size_t>& clashing) {
  for (std::size_t row = 0; row < rows->size() && !clashing; ++row) {
    if (rows->starts[row] == rows->starts[row + 1] && rows->rhs[row] < 0) clashing = row;
  }
  if (!clashing && are_disjoint(*rows)) return DisjointHalfspaces(rows);
  if (clashing || std::min(rows->size(), rows->columns) > most_active_rows) return LargePolyhedron(rows);
  Vector nearest(rows->columns);
  clashing = ActiveSet(rows).project(Vector(rows->columns, 0.0), nearest);
  if (clashing) return LargePolyhedron(rows);
  return Polyhedron(rows);
}

AnyProjector make_halfspaces(const Arguments& arguments) {
  std::optional<std::size_t> clashing;
  AnyProjector projector = polyhedron(std::make_shared<const LinearRows>(arguments.rows("rhs")), clashing);
  if (clashing) {
    fail(
        "the inequalities are inconsistent: row {} of 'matrix' and 'rhs', counted from 0, cannot hold with "
        "the others",
        *clashing);
  }
  return projector;
}

}  // namespace

AnyProjector make_polyhedron(const std::shared_ptr<const LinearRows>& rows) {
  std::optional<std::size_t> clashing;
  return polyhedron(rows, clashing);
}

SetType halfspaces_type() { return {{"matrix", "rhs"}, make_halfspaces}; }

}  // namespace foursplit::detail::sets
