#include "feasibility/problem/cost.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "feasibility/policy.hpp"
#include "sets/algebra/principal_axes.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::feasibility {
namespace {

using sets::In;
using sets::LinearRows;
using sets::Out;

constexpr int power_steps = 200;

/// out += ½(Q + Qᵀ)x.
void add_symmetric_product(const LinearRows& q, In x, Out out) {
  for (std::size_t row = 0; row < q.size(); ++row) {
    out[row] += q.dot(row, x) / 2;
    q.add_to(row, x[row] / 2, out);
  }
}

double quadratic_form(const LinearRows& q, In x) {
  double sum = 0;
  for (std::size_t row = 0; row < q.size(); ++row) sum += x[row] == 0 ? 0 : x[row] * q.dot(row, x);
  return sum;
}

Vector random_direction(std::size_t size) {
  Random random(0);
  Vector direction(size);
  for (double& value : direction) value = random.normal();
  return direction;
}

bool is_worth_decomposing(const LinearRows& rows) {
  const std::size_t order = std::min(rows.size(), rows.columns);
  return sets::has_affordable_axes(rows) &&
         (order <= policy::most_sparse_axes ||
          rows.values.size() >= order * rows.columns / policy::sparse_divisor);
}

}  // namespace

Cost::Cost(std::span<const sets::SetSpec> terms, sets::Shape shape)
    : linear_(shape.size(), 0.0), diagonal_(linear_) {
  for (const sets::SetSpec& term : terms) {
    try {
      read(term, shape);
    } catch (const Error& error) {
      fail("{}: {}", quote(term.type), error.what());
    }
  }
  slopes_ = linear_;
  has_remainder_ =
      quadratic_ ? !is_worth_decomposing(*quadratic_) : squares_ && !is_worth_decomposing(*squares_);
  if (has_remainder_) {
    estimate_curvature();
  } else if (quadratic_ || squares_) {
    decompose();
  }
}

void Cost::read(const sets::SetSpec& term, sets::Shape shape) {
  const sets::Arguments arguments(term, shape, shape, {});
  if (term.type == "linear") {
    std::ranges::copy(arguments.per_entry("linear"), linear_.begin());
  } else if (term.type == "quadratic") {
    take_quadratic(arguments.matrix());
  } else if (term.type == "least_squares") {
    squares_ = arguments.matrix();
    squares_->rhs = arguments.list("rhs", squares_->size(), "row of 'matrix'");
  } else {
    fail("there is no such term");
  }
}

void Cost::take_quadratic(LinearRows rows) {
  const std::size_t n = rows.columns;
  if (rows.size() != n) fail("it is {} × {}, but needs a row and a column for each entry", rows.size(), n);
  const auto is_diagonal = [&] {
    for (std::size_t row = 0; row < n; ++row) {
      const std::size_t count = rows.starts[row + 1] - rows.starts[row];
      if (count > 1 ||
          (count == 1 && (rows.indices[rows.starts[row]] != row || rows.values[rows.starts[row]] < 0)))
        return false;
    }
    return true;
  };
  if (is_diagonal()) {
    for (std::size_t at = 0; at < rows.values.size(); ++at) diagonal_[rows.indices[at]] = rows.values[at];
    return;
  }
  const Vector probe = random_direction(n);
  Vector mean(n, 0.0), plain(n);
  add_symmetric_product(rows, probe, mean);
  for (std::size_t row = 0; row < n; ++row) plain[row] = rows.dot(row, probe);
  if (std::sqrt(squared_distance(mean, plain)) > policy::far_from_symmetric * norm(plain)) {
    warnings_.emplace_back(
        "'quadratic' is far from symmetric, and counts as its mean with its transpose; if it is one "
        "triangle, write out the other");
  }
  quadratic_ = std::move(rows);
}

void Cost::check_convex(double least, double largest) {
  if (least >= -policy::rounded_eigenvalue * largest) return;
  fail(
      "'quadratic' is indefinite, so the cost is not convex: its eigenvalues run from {:.3g} to {:.3g}; a "
      "'psd' set finds the nearest matrix that will do",
      least, largest);
}

void Cost::decompose() {
  const std::size_t n = linear_.size();
  sets::PrincipalAxes axes;
  if (quadratic_) {
    Vector hessian = squares_ ? sets::gram_of(*squares_) : Vector(n * n, 0.0);
    for (std::size_t row = 0; row < n; ++row) {
      for (std::size_t at = quadratic_->starts[row]; at < quadratic_->starts[row + 1]; ++at) {
        hessian[row * n + quadratic_->indices[at]] += quadratic_->values[at] / 2;
        hessian[quadratic_->indices[at] * n + row] += quadratic_->values[at] / 2;
      }
    }
    axes = sets::principal_axes(hessian, n);
  } else {
    axes = sets::principal_axes(*squares_);
  }
  largest_curvature_ = axes.curvatures.empty() ? 0 : axes.curvatures.back();
  if (quadratic_) check_convex(axes.least_eigenvalue, largest_curvature_);

  for (std::size_t row = 0; squares_ && row < squares_->size(); ++row)
    squares_->add_to(row, -squares_->rhs[row], slopes_);
  const double length = norm(slopes_);
  // What the slopes have along a curved axis moves into its target, where a large step does not magnify it.
  targets_.assign(axes.curvatures.size(), 0.0);
  factor_.resize(axes.directions.size());
  for (std::size_t k = 0; k < targets_.size(); ++k) {
    const double root = std::sqrt(axes.curvatures[k]);
    combine(Out(factor_).subspan(k * n, n), root, axes.axis(k), 0, axes.axis(k));
    mean_curvature_ += axes.curvatures[k] / static_cast<double>(n);
    if (axes.curvatures[k] < 1e-8 * largest_curvature_) continue;
    const double along = dot(axes.axis(k), slopes_);
    targets_[k] = -along / root;
    combine(slopes_, 1, slopes_, -along, axes.axis(k));
  }
  if (norm(slopes_) <= 1e-13 * length) std::ranges::fill(slopes_, 0.0);
}

/// By the power method on the Hessian, and then on its largest eigenvalue less it.
void Cost::estimate_curvature() {
  const std::size_t n = linear_.size();
  const auto extreme = [&](double shift) {
    Vector direction = random_direction(n), image(n);
    for (int step = 0; step < power_steps && norm(direction) > 0; ++step) {
      combine(image, -shift, direction, 0, direction);
      if (quadratic_) add_symmetric_product(*quadratic_, direction, image);
      for (std::size_t row = 0; squares_ && row < squares_->size(); ++row)
        squares_->add_to(row, squares_->dot(row, direction), image);
      combine(direction, norm(image) > 0 ? 1 / norm(image) : 0, image, 0, image);
    }
    return curvature_along(direction);
  };
  const double largest = extreme(0);
  if (quadratic_) {
    const double other = extreme(largest);
    check_convex(std::min(largest, other), std::max(largest, other));
  }
  largest_curvature_ = 1.05 * largest;  // The estimate is from below.
  mean_curvature_ = curvature_along(random_direction(n)) / static_cast<double>(n);
}

double Cost::value(In x) const {
  double twice =
      (quadratic_ ? quadratic_form(*quadratic_, x) : 0) + (squares_ ? squares_->squared_excess(x) : 0);
  for (std::size_t j = 0; j < x.size(); ++j) twice += diagonal_[j] * x[j] * x[j];
  return dot(linear_, x) + twice / 2;
}

void Cost::add_remainder_gradient(In x, Out out) const {
  if (quadratic_) add_symmetric_product(*quadratic_, x, out);
  for (std::size_t row = 0; squares_ && row < squares_->size(); ++row)
    squares_->add_to(row, squares_->excess(row, x), out);
}

double Cost::work() const {
  if (!has_remainder_) return static_cast<double>(factor_.size() + targets_.size() * targets_.size()) / 3;
  return static_cast<double>(
      3 * ((quadratic_ ? quadratic_->values.size() : 0) + (squares_ ? squares_->values.size() : 0)));
}

double Cost::curvature_along(In direction) const {
  double sum = 0;
  const std::size_t n = direction.size();
  for (std::size_t k = 0; k < targets_.size(); ++k)
    sum += std::pow(dot(In(factor_).subspan(k * n, n), direction), 2);
  if (!has_remainder_) return sum;
  for (std::size_t row = 0; squares_ && row < squares_->size(); ++row)
    sum += std::pow(squares_->dot(row, direction), 2);
  return sum + (quadratic_ ? quadratic_form(*quadratic_, direction) : 0);
}

}  // namespace foursplit::detail::feasibility
