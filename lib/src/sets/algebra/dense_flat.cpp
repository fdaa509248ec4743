#include <algorithm>

#include "core/vectorized.hpp"
#include "sets/algebra/flat.hpp"
#include "sets/algebra/row_basis.hpp"

namespace foursplit::detail::sets {
namespace {

/// out += sign · Σ ⟨q, x⟩ q over the directions q. Four at a time, so that each is used again while it is
/// in the cache: the directions come from memory once, where two matrix products would fetch them twice.
FOURSPLIT_VECTORIZED void add_components(In directions, double sign, In point, Out out) {
  const std::size_t n = point.size();
  const double* x = point.data();
  double* y = out.data();
  std::size_t at = 0;
  for (; at + 4 * n <= directions.size(); at += 4 * n) {
    const double* q = directions.data() + at;
    double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (std::size_t i = 0; i < n; ++i) {
      a += q[i] * x[i];
      b += q[n + i] * x[i];
      c += q[2 * n + i] * x[i];
      d += q[3 * n + i] * x[i];
    }
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i) {
      y[i] += sign * (a * q[i] + b * q[n + i] + c * q[2 * n + i] + d * q[3 * n + i]);
    }
  }
  for (; at < directions.size(); at += n) {
    const In q = directions.subspan(at, n);
    combine(out, 1, out, sign * dot(q, point), q);
  }
}

class DenseFlat final : public ProjectorOf<DenseFlat, Geometry::affine> {
 public:
  explicit DenseFlat(std::shared_ptr<const LinearRows> rows)
      : rows_(std::move(rows)), least_(rows_->columns, 0.0) {
    RowBasis basis(*rows_);
    const std::size_t n = rows_->columns;
    const std::size_t rank = basis.rank();
    Vector normals = basis.directions(0, rank);
    Vector along(rank);
    for (std::size_t i = 0; i < rank; ++i) {
      const In coefficients = basis.coefficients(i);
      along[i] =
          (rows_->rhs[basis.order()[i]] - dot(coefficients.first(i), In(along).first(i))) / coefficients[i];
      combine(least_, 1, least_, along[i], In(normals).subspan(i * n, n));
    }
    holds_normals_ = 2 * rank <= n;
    directions_ =
        std::make_shared<Vector>(holds_normals_ ? std::move(normals) : basis.directions(rank, n - rank));
  }

  void project(In point, Out nearest) override {
    combine(nearest, 1, least_, holds_normals_ ? 1 : 0, point);
    add_components(*directions_, holds_normals_ ? -1 : 1, point, nearest);
  }

  double cost(std::size_t size) const override {
    return static_cast<double>(size) + static_cast<double>(directions_->size()) / 7;
  }
  Equations equations() const override { return {.rows = rows_}; }

 private:
  std::shared_ptr<const LinearRows> rows_;
  Vector least_;  ///< The member of least norm.
  /// Those across the flat or those along it, whichever are fewer.
  std::shared_ptr<const Vector> directions_;
  bool holds_normals_ = true;
};

}  // namespace

AnyProjector dense_flat(const std::shared_ptr<const LinearRows>& rows) { return DenseFlat(rows); }

}  // namespace foursplit::detail::sets
