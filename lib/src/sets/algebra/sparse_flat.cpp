#include <algorithm>
#include <cmath>
#include <limits>

#include "sets/algebra/flat.hpp"
#include "sets/algebra/gram_cholesky.hpp"

namespace foursplit::detail::sets {
namespace {

constexpr int most_refinements = 50;
constexpr int most_gradient_steps = 5000;

class SparseFlat final : public ProjectorOf<SparseFlat, Geometry::affine> {
 public:
  explicit SparseFlat(std::shared_ptr<const LinearRows> rows)
      : rows_(std::move(rows)),
        cholesky_(GramCholesky::factor(*rows_)),
        shortfall_(rows_->size(), 0.0),
        multipliers_(shortfall_) {}

  void project(In point, Out nearest) override {
    std::ranges::copy(point, nearest.begin());
    const double goal = 1e-15 * (norm(point) + norm(rows_->rhs));
    if (cholesky_) {
      refine(nearest, goal);
    } else {
      descend(nearest, goal);
    }
  }

  std::optional<double> distance_bound(In point) override {
    find_shortfall(point);
    return std::abs(std::ranges::max(shortfall_, {}, [](double value) { return std::abs(value); }));
  }

  double cost(std::size_t size) const override {
    const std::size_t products = rows_->values.size();
    return static_cast<double>(size +
                               (cholesky_ ? 5 * products + 4 * cholesky_->nonzeros() : 100 * products));
  }

  Equations equations() const override { return {.rows = rows_}; }

 private:
  double find_shortfall(In x) {
    for (std::size_t row = 0; row < rows_->size(); ++row) shortfall_[row] = -rows_->excess(row, x);
    return norm(shortfall_);
  }

  void add_rows(In weights, Out x) const {
    for (std::size_t row = 0; row < rows_->size(); ++row) rows_->add_to(row, weights[row], x);
  }

  void refine(Out x, double goal) {
    double before = std::numeric_limits<double>::infinity();
    for (int round = 0; round < most_refinements; ++round) {
      const double left = find_shortfall(x);
      if (left <= goal || !(left < 0.9 * before)) return;
      before = left;
      cholesky_->solve(shortfall_, multipliers_);
      add_rows(multipliers_, x);
    }
  }

  /// Conjugate gradients for least squares. Every step lies in the span of the rows, so the solution that
  /// it reaches is the nearest one.
  void descend(Out x, double goal) {
    find_shortfall(x);
    gradient_.resize(x.size());
    direction_.assign(x.size(), 0.0);
    Vector& change = multipliers_;
    double previous = 1;
    for (int round = 0; round < most_gradient_steps && norm(shortfall_) > goal; ++round) {
      std::ranges::fill(gradient_, 0.0);
      add_rows(shortfall_, gradient_);
      const double steepness = dot(gradient_, gradient_);
      if (!(steepness > 1e-24 * dot(shortfall_, shortfall_))) return;
      combine(direction_, 1, gradient_, steepness / previous, direction_);
      for (std::size_t row = 0; row < rows_->size(); ++row) change[row] = rows_->dot(row, direction_);
      const double length = steepness / dot(change, change);
      combine(x, 1, x, length, direction_);
      combine(shortfall_, 1, shortfall_, -length, change);
      previous = steepness;
    }
  }

  std::shared_ptr<const LinearRows> rows_;
  std::shared_ptr<const GramCholesky> cholesky_;
  Vector shortfall_, multipliers_, gradient_, direction_;
};

}  // namespace

AnyProjector sparse_flat(const std::shared_ptr<const LinearRows>& rows) { return SparseFlat(rows); }

}  // namespace foursplit::detail::sets
