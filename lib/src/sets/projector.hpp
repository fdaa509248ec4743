#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "sets/algebra/linear_rows.hpp"
#include "sets/description.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::sets {

/// Points are flat, row by row. A vector has one column.
struct Shape {
  std::size_t rows = 0;
  std::size_t columns = 1;

  std::size_t size() const { return rows * columns; }
  bool operator==(const Shape&) const = default;
};

/// Where the copies of a point disagree in their last digits, the later kind's copy is the answer.
enum class Geometry { affine, convex, box, nonconvex, discrete };

inline bool is_convex(Geometry geometry) { return geometry < Geometry::nonconvex; }

/// An affine set, in the three forms that can be merged with others.
struct Equations {
  std::vector<std::pair<Index, double>> fixed = {};
  std::vector<std::pair<Index, Index>> ties = {};  ///< Pairs of equal entries.
  std::shared_ptr<const LinearRows> rows = nullptr;
};

struct Image;
struct Reduction;

/// A set of points of one shape. It may keep scratch space and warm starts, so each thread takes a clone;
/// clones share what is large.
class Projector {
 public:
  virtual ~Projector() = default;

  virtual std::unique_ptr<Projector> clone() const = 0;
  virtual Geometry geometry() const = 0;
  /// Writes a nearest member to `nearest`, which does not alias `point`.
  virtual void project(In point, Out nearest) = 0;

  virtual double distance(In point);
  /// At most the distance, and zero only for members, if the set has such a number that is much cheaper.
  virtual std::optional<double> distance_bound(In /*point*/) { return std::nullopt; }
  /// Roughly the nanoseconds that a projection takes. Budgets follow it, since a clock would not repeat.
  virtual double cost(std::size_t size) const { return static_cast<double>(size); }
  /// Every affine set overrides this.
  virtual Equations equations() const { return {}; }
  /// For exact refits and proofs, if the set is not affine and can be put so.
  virtual std::optional<Description> describe(std::size_t /*size*/) const { return std::nullopt; }
  /// A form that is easier to iterate on, for sets whose own projection is a search.
  virtual std::optional<Image> image() const;
  /// What follows from the entries of `fixed` that are not NaN, if the set can tell anything.
  virtual std::optional<Reduction> reduce(In fixed) const;
  /// Moves a member within the set towards the entries of `fixed` that are not NaN, if it knows a way.
  virtual void adopt(Out /*member*/, In /*fixed*/) const {}

 private:
  Vector nearest_;
};

/// Supplies clone() and geometry().
template <class Derived, Geometry kind>
class ProjectorOf : public Projector {
 public:
  std::unique_ptr<Projector> clone() const override {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }
  Geometry geometry() const override { return kind; }

 private:
  ProjectorOf() = default;
  friend Derived;
};

/// Holds any projector by value: a copy is a clone.
class AnyProjector {
 public:
  template <std::derived_from<Projector> Kind>
  AnyProjector(Kind projector) : held_(std::make_unique<Kind>(std::move(projector))) {}
  AnyProjector(const AnyProjector& other) : held_(other.held_->clone()) {}
  AnyProjector(AnyProjector&&) noexcept = default;
  AnyProjector& operator=(AnyProjector other) noexcept {
    held_.swap(other.held_);
    return *this;
  }
  ~AnyProjector() = default;

  Projector* operator->() { return held_.get(); }
  const Projector* operator->() const { return held_.get(); }

 private:
  std::unique_ptr<Projector> held_;
};

/// The set of x for which rows · x lies in `inner`. The rows' right sides play no part.
struct Image {
  std::shared_ptr<const LinearRows> rows;
  AnyProjector inner;
};

/// A set that sees only some entries of the point.
struct PlacedSet {
  AnyProjector projector;
  std::vector<Index> entries = {};  ///< Empty for all, in order.
};

/// A set once some of its entries are fixed.
struct Reduction {
  bool is_impossible = false;
  std::vector<std::pair<Index, double>> implied = {};  ///< Further entries that can have one value alone.
  std::optional<PlacedSet> rest = std::nullopt;        ///< What still constrains the others.
};

/// The same set as one of whole points.
AnyProjector on_whole_point(PlacedSet set);

}  // namespace foursplit::detail::sets
