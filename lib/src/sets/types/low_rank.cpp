#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/lapack.hpp"
#include "sets/algebra/symmetric_eigen.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// A point's rows are the columns of the m × n matrix that LAPACK sees. Both sets here commute with that.
class Svd {
 public:
  explicit Svd(Shape shape)
      : m_(static_cast<int>(shape.columns)), n_(static_cast<int>(shape.rows)), k_(std::min(m_, n_)) {}

  double cost() const { return 3 * SymmetricEigen::cost(k_) * std::max(m_, n_) / k_; }

  /// Writes U · diag(reshape(j, σⱼ)) · Vᵀ.
  template <class Reshape>
  void map(In point, Out result, Reshape reshape) {
    std::ranges::copy(point, result.begin());
    if (!std::isfinite(norm(point))) return;
    const std::size_t m = m_, n = n_, k = k_;
    values_.resize(k);
    left_.resize(m * k);
    right_.resize(k * n);
    work_.resize(4 * k * k + 7 * k + 64 * (m + n));
    integers_.resize(8 * k);
    const int work_size = static_cast<int>(work_.size());
    int info = 0;
    dgesdd_("S", &m_, &n_, result.data(), &m_, values_.data(), left_.data(), &m_, right_.data(), &k_,
            work_.data(), &work_size, integers_.data(), &info, 1);
    if (info != 0) fail("the singular values of a {} × {} matrix did not converge", n_, m_);
    for (std::size_t j = 0; j < k; ++j) {
      for (double& value : Out(left_).subspan(j * m, m)) value *= reshape(j, values_[j]);
    }
    multiply("NN", m_, n_, k_, left_.data(), right_.data(), result.data());
  }

 private:
  int m_, n_, k_;
  Vector values_, left_, right_, work_;
  std::vector<int> integers_;
};

class LowRank final : public ProjectorOf<LowRank, Geometry::nonconvex> {
 public:
  LowRank(Shape shape, std::size_t rank)
      : shape_(shape), side_(std::min(shape.rows, shape.columns)), rank_(rank), eigen_(side_), svd_(shape) {}

  double cost(std::size_t /*size*/) const override { return svd_.cost() / 4; }

  void project(In point, Out nearest) override {
    if (rank_ >= side_) {
      std::ranges::copy(point, nearest.begin());
    } else if (rank_ == 0) {
      std::ranges::fill(nearest, 0.0);
    } else if (!project_by_gram(point, nearest)) {
      svd_.map(point, nearest, [&](std::size_t j, double value) { return j < rank_ ? value : 0; });
    }
  }

 private:
  /// Several times faster than the SVD, but accurate only while the kept singular values are not tiny.
  bool project_by_gram(In point, Out nearest) {
    const int m = static_cast<int>(shape_.columns);
    const int n = static_cast<int>(shape_.rows);
    const int rank = static_cast<int>(rank_);
    add_gram(m <= n ? "N" : "T", std::min(m, n), std::max(m, n), point.data(), 0, eigen_.matrix().data());
    if (!eigen_.reduce()) return false;
    const auto [values, vectors] = eigen_.pairs(side_ - rank_, rank_);
    if (!(values.front() > 1e-6 * values.back())) return false;
    scores_.resize(rank_ * std::max(shape_.rows, shape_.columns));
    if (m <= n) {
      multiply("TN", rank, n, m, vectors.data(), point.data(), scores_.data());
      multiply("NN", m, n, rank, vectors.data(), scores_.data(), nearest.data());
    } else {
      multiply("NN", m, rank, n, point.data(), vectors.data(), scores_.data());
      multiply("NT", m, n, rank, scores_.data(), vectors.data(), nearest.data());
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
  explicit Orthogonal(Shape shape) : svd_(shape) {}

  double cost(std::size_t /*size*/) const override { return svd_.cost(); }
  void project(In point, Out nearest) override {
    svd_.map(point, nearest, [](std::size_t, double) { return 1.0; });
  }

 private:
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
