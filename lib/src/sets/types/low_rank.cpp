#include <algorithm>

#include "core/fail.hpp"
#include "linalg/products.hpp"
#include "linalg/svd.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// A point's rows are the columns of this view. Both sets here commute with transposing.
DenseView transposed_view(Shape shape, In point) { return {shape.columns, shape.rows, point.data()}; }

double svd_cost(Shape shape) {
  const auto [side, length] = std::minmax(shape.rows, shape.columns);
  return 3 * SymmetricEigen::cost(side) * static_cast<double>(length) / static_cast<double>(side);
}

class LowRank final : public ProjectorOf<LowRank, Geometry::nonconvex> {
 public:
  LowRank(Shape shape, std::size_t rank)
      : shape_(shape), side_(std::min(shape.rows, shape.columns)), rank_(rank), eigen_(side_) {}

  double cost(std::size_t /*size*/) const override { return svd_cost(shape_) / 4; }

  void project(In point, Out nearest) override {
    if (rank_ >= side_) {
      std::ranges::copy(point, nearest.begin());
    } else if (rank_ == 0) {
      std::ranges::fill(nearest, 0.0);
    } else if (!project_by_gram(point, nearest)) {
      const In values = svd_.decompose(transposed_view(shape_, point));
      if (values.empty()) {
        std::ranges::copy(point, nearest.begin());
      } else {
        svd_.compose(rank_, [&](std::size_t j) { return values[j]; }, nearest);
      }
    }
  }

 private:
  /// Several times faster than the SVD, but accurate only while the kept singular values are not tiny.
  bool project_by_gram(In point, Out nearest) {
    const std::size_t m = shape_.columns;
    const std::size_t n = shape_.rows;
    add_gram(m <= n ? "N" : "T", std::min(m, n), std::max(m, n), point.data(), 0, eigen_.matrix().data());
    if (!eigen_.reduce()) return false;
    const auto [values, vectors] = eigen_.pairs(side_ - rank_, rank_);
    if (!(values.front() > 1e-6 * values.back())) return false;
    scores_.resize(rank_ * std::max(shape_.rows, shape_.columns));
    if (m <= n) {
      multiply("TN", rank_, n, m, vectors.data(), point.data(), scores_.data());
      multiply("NN", m, n, rank_, vectors.data(), scores_.data(), nearest.data());
    } else {
      multiply("NN", m, rank_, n, point.data(), vectors.data(), scores_.data());
      multiply("NT", m, n, rank_, scores_.data(), vectors.data(), nearest.data());
    }
    return true;
  }

  Shape shape_;
  std::size_t side_;
  std::size_t rank_;
  SymmetricEigen eigen_;
  Svd svd_;
  Vector scores_;
};

class Orthogonal final : public ProjectorOf<Orthogonal, Geometry::nonconvex> {
 public:
  explicit Orthogonal(Shape shape) : shape_(shape) {}

  double cost(std::size_t /*size*/) const override { return svd_cost(shape_); }
  void project(In point, Out nearest) override {
    const std::size_t rank = svd_.decompose(transposed_view(shape_, point)).size();
    if (rank == 0) {
      std::ranges::copy(point, nearest.begin());
    } else {
      svd_.compose(rank, [](std::size_t) { return 1.0; }, nearest);
    }
  }

 private:
  Shape shape_;
  Svd svd_;
};

AnyProjector make_low_rank(const Arguments& arguments) {
  if (arguments.shape().columns == 1 && arguments.size() > 1) {
    fail("'low_rank' needs a matrix, but the shape is a vector of {}", arguments.size());
  }
  return LowRank(arguments.shape(), arguments.count("rank"));
}

AnyProjector make_orthogonal(const Arguments& arguments) {
  const Shape shape = arguments.shape();
  if (shape.columns > shape.rows) {
    fail("'orthogonal' needs at least as many rows as columns, but the shape is {} × {}", shape.rows,
         shape.columns);
  }
  return Orthogonal(shape);
}

}  // namespace

SetType low_rank_type() { return {{"rank"}, make_low_rank}; }
SetType orthogonal_type() { return {{}, make_orthogonal}; }

}  // namespace foursplit::detail::sets
