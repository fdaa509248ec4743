#include "sets/adapter.hpp"

#include <algorithm>
#include <limits>
#include <mutex>

#include "core/armadillo.hpp"
#include "core/fail.hpp"
#include "foursplit/sets.hpp"
#include "storage/transpose.hpp"

namespace foursplit::detail::sets {
namespace {

/// `nearest` has the point's shape.
void project_matrix(AnyProjector& projector, const arma::mat& point, arma::mat& nearest, Vector& scratch) {
  if (point.is_vec()) return projector->project(entries(point), entries(nearest));
  scratch.resize(point.n_elem);
  transpose({point.n_rows, point.n_cols, point.memptr()}, entries(nearest));
  projector->project(entries(nearest), scratch);
  transpose({point.n_cols, point.n_rows, scratch.data()}, entries(nearest));
}

class BuiltinSet final : public Set {
 public:
  BuiltinSet(SetSpec spec, bool convex) : spec_(std::move(spec)), convex_(convex) {}

  const SetSpec& spec() const { return spec_; }
  bool is_convex() const override { return convex_; }
  void check_shape(arma::uword rows, arma::uword columns) const override { projector_for({rows, columns}); }

  void project(const arma::mat& point, arma::mat& nearest) const override {
    AnyProjector projector = projector_for({point.n_rows, point.n_cols});
    arma::mat result(arma::size(point));  // Apart from `nearest`, which a careless caller may alias.
    Vector scratch;
    project_matrix(projector, point, result, scratch);
    nearest = std::move(result);
  }

  /// Factors once for a shape, and hands out clones.
  AnyProjector projector_for(Shape shape) const {
    const std::lock_guard lock(mutex_);
    if (!prototype_ || shape != shape_) {
      prototype_ = on_whole_point(place(spec_, shape));
      shape_ = shape;
    }
    return *prototype_;
  }

 private:
  SetSpec spec_;
  bool convex_;
  mutable std::mutex mutex_;
  mutable Shape shape_;
  mutable std::optional<AnyProjector> prototype_;
};

class UserSet final : public ProjectorOf<UserSet, Geometry::nonconvex> {
 public:
  UserSet(SetPtr set, Shape shape) : set_(std::move(set)), shape_(shape) {
    set_->check_shape(shape.rows, shape.columns);
  }

  Geometry geometry() const override { return set_->is_convex() ? Geometry::convex : Geometry::nonconvex; }
  double cost(std::size_t size) const override { return 200 + 20 * static_cast<double>(size); }

  void project(In point, Out nearest) override {
    arma::mat result(shape_.rows, shape_.columns, arma::fill::zeros);
    set_->project(matrix_of(shape_, point), result);
    const Numbers flat = numbers_of(result);
    if (flat.shape != shape_) {
      fail("a set projected a {} × {} point to a {} × {} one", shape_.rows, shape_.columns, result.n_rows,
           result.n_cols);
    }
    std::ranges::copy(flat.values, nearest.begin());
  }

 private:
  SetPtr set_;
  Shape shape_;
};

Numbers number(double value) { return {.values = {value}}; }

template <class Data>
std::shared_ptr<const Matrix> stored(const Data& matrix) {
  return std::make_shared<const Matrix>(stored_copy(matrix));
}

/// A number too large for an Index stays too large for any shape.
std::vector<Index> indices_of(const std::vector<arma::uword>& entries) {
  std::vector<Index> indices(entries.size());
  std::ranges::transform(entries, indices.begin(), [](arma::uword entry) {
    return std::min<arma::uword>(entry, std::numeric_limits<Index>::max());
  });
  return indices;
}

SetPtr convex_set(SetSpec spec) { return std::make_shared<BuiltinSet>(std::move(spec), true); }
SetPtr nonconvex_set(SetSpec spec) { return std::make_shared<BuiltinSet>(std::move(spec), false); }

SetPtr restricted(const SetPtr& set, Selection selection) {
  SetSpec spec = spec_of(set);
  if (!spec.on.is_whole()) spec = {.type = "union", .members = {spec}};
  spec.on = std::move(selection);
  return std::make_shared<BuiltinSet>(std::move(spec), set->is_convex());
}

SetSpec round_spec(std::string type, double radius, const arma::mat& center) {
  return {std::move(type),
          {{"radius", number(radius)}, {"center", center.empty() ? number(0) : numbers_of(center)}}};
}

SetPtr ball_of(std::shared_ptr<const Matrix> matrix, double radius, const arma::mat& center,
               foursplit::sets::Norm norm) {
  using foursplit::sets::Norm;
  SetSpec spec = round_spec("ball", radius, center);
  spec.numbers["norm"] = number(norm == Norm::one ? 1 : norm == Norm::two ? 2 : arma::datum::inf);
  spec.matrix = std::move(matrix);
  return convex_set(std::move(spec));
}

SetPtr linear_of(std::shared_ptr<const Matrix> matrix, const arma::vec& lower, const arma::vec& upper) {
  SetSpec spec{.type = "linear", .matrix = std::move(matrix)};
  if (!lower.empty()) spec.numbers["lower"] = numbers_of(lower);
  if (!upper.empty()) spec.numbers["upper"] = numbers_of(upper);
  return convex_set(std::move(spec));
}

}  // namespace

void Projection::apply(const arma::mat& point, arma::mat& nearest) {
  const auto* builtin = dynamic_cast<const BuiltinSet*>(set_.get());
  if (builtin == nullptr) return set_->project(point, nearest);
  if (const Shape shape{point.n_rows, point.n_cols}; !projector_ || shape != shape_) {
    projector_ = builtin->projector_for(shape);
    shape_ = shape;
  }
  nearest.set_size(arma::size(point));
  project_matrix(*projector_, point, nearest, scratch_);
}

SetSpec spec_of(const SetPtr& set) {
  if (!set) fail("a set is null");
  if (const auto* builtin = dynamic_cast<const BuiltinSet*>(set.get())) return builtin->spec();
  return {.custom = [set](Shape shape) -> AnyProjector { return UserSet(set, shape); }};
}

Numbers numbers_of(const arma::mat& matrix) {
  Numbers numbers{{matrix.n_rows, matrix.n_cols}, std::vector<double>(matrix.n_elem)};
  transpose({matrix.n_rows, matrix.n_cols, matrix.memptr()}, numbers.values);
  return numbers;
}

arma::mat matrix_of(Shape shape, In values) {
  return arma::mat(values.data(), shape.columns, shape.rows).t();
}

}  // namespace foursplit::detail::sets

namespace foursplit::sets {

using namespace detail::sets;

SetPtr box(double lower, double upper) {
  return convex_set({"box", {{"lower", number(lower)}, {"upper", number(upper)}}});
}
SetPtr box(const arma::mat& lower, const arma::mat& upper) {
  return convex_set({"box", {{"lower", numbers_of(lower)}, {"upper", numbers_of(upper)}}});
}
SetPtr nonnegative() { return convex_set({"nonnegative"}); }
SetPtr affine(const arma::mat& matrix, const arma::vec& rhs) {
  return convex_set({"affine", {{"rhs", numbers_of(rhs)}}, stored(matrix)});
}
SetPtr affine(const arma::sp_mat& matrix, const arma::vec& rhs) {
  return convex_set({"affine", {{"rhs", numbers_of(rhs)}}, stored(matrix)});
}
SetPtr halfspaces(const arma::mat& matrix, const arma::vec& rhs) {
  return convex_set({"halfspaces", {{"rhs", numbers_of(rhs)}}, stored(matrix)});
}
SetPtr halfspaces(const arma::sp_mat& matrix, const arma::vec& rhs) {
  return convex_set({"halfspaces", {{"rhs", numbers_of(rhs)}}, stored(matrix)});
}
SetPtr fixed(const arma::mat& values) { return convex_set({"fixed", {{"values", numbers_of(values)}}}); }

SetPtr linear(const arma::mat& matrix, const arma::vec& lower, const arma::vec& upper) {
  return linear_of(stored(matrix), lower, upper);
}
SetPtr linear(const arma::sp_mat& matrix, const arma::vec& lower, const arma::vec& upper) {
  return linear_of(stored(matrix), lower, upper);
}

SetPtr ball(double radius, const arma::mat& center, Norm norm) {
  return ball_of(nullptr, radius, center, norm);
}
SetPtr ball(const arma::mat& matrix, double radius, const arma::vec& center, Norm norm) {
  return ball_of(stored(matrix), radius, center, norm);
}
SetPtr ball(const arma::sp_mat& matrix, double radius, const arma::vec& center, Norm norm) {
  return ball_of(stored(matrix), radius, center, norm);
}

SetPtr sphere(double radius, const arma::mat& center) {
  return nonconvex_set(round_spec("sphere", radius, center));
}
SetPtr simplex(double total) { return convex_set({"simplex", {{"total", number(total)}}}); }
SetPtr symmetric() { return convex_set({"symmetric"}); }
SetPtr diagonal(double value) { return convex_set({"diagonal", {{"values", number(value)}}}); }
SetPtr diagonal(const arma::vec& values) {
  return convex_set({"diagonal", {{"values", numbers_of(values)}}});
}

SetPtr psd(const PsdOptions& options) {
  SetSpec spec{"psd", {{"min_eigenvalue", number(options.min_eigenvalue)}}};
  if (!options.rank) return convex_set(std::move(spec));
  spec.numbers["rank"] = number(static_cast<double>(*options.rank));
  return nonconvex_set(std::move(spec));
}

SetPtr factor(std::int64_t rank) {
  return nonconvex_set({"factor", {{"rank", number(static_cast<double>(rank))}}});
}
SetPtr zero_or_between(double lower, double upper) {
  return nonconvex_set({"zero_or_between", {{"lower", number(lower)}, {"upper", number(upper)}}});
}
SetPtr zero_or_between(const arma::mat& lower, const arma::mat& upper) {
  return nonconvex_set({"zero_or_between", {{"lower", numbers_of(lower)}, {"upper", numbers_of(upper)}}});
}
SetPtr sparse(std::int64_t k) { return nonconvex_set({"sparse", {{"k", number(static_cast<double>(k))}}}); }
SetPtr low_rank(std::int64_t rank) {
  return nonconvex_set({"low_rank", {{"rank", number(static_cast<double>(rank))}}});
}
SetPtr binary() { return nonconvex_set({"binary"}); }
SetPtr integer() { return nonconvex_set({"integer"}); }
SetPtr finite(const arma::vec& values) { return nonconvex_set({"finite", {{"values", numbers_of(values)}}}); }

SetPtr one_hot(const std::vector<Entries>& groups) {
  std::vector<std::vector<detail::Index>> indices(groups.size());
  std::ranges::transform(groups, indices.begin(), indices_of);
  return nonconvex_set({.type = "one_hot", .groups = std::move(indices)});
}

SetPtr orthogonal() { return nonconvex_set({"orthogonal"}); }
SetPtr magnitudes(const arma::mat& matrix, const arma::vec& values) {
  return nonconvex_set({"magnitudes", {{"values", numbers_of(values)}}, stored(matrix)});
}

SetPtr any_of(const std::vector<SetPtr>& members) {
  SetSpec spec{"union"};
  for (const SetPtr& member : members) spec.members.push_back(spec_of(member));
  return nonconvex_set(std::move(spec));
}

SetPtr on(const Entries& entries, const SetPtr& set) {
  return restricted(set, {.entries = indices_of(entries)});
}
SetPtr on(const Entries& rows, const Entries& columns, const SetPtr& set) {
  return restricted(set, {.rows = indices_of(rows), .columns = indices_of(columns)});
}

}  // namespace foursplit::sets
