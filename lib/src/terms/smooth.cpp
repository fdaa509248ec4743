// The smooth terms of the catalogue.

#include <optional>
#include <string>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "terms/linear_loss.hpp"
#include "terms/linear_map.hpp"
#include "terms/support.hpp"

namespace foursplit::detail {
namespace {

TermTraits smooth_traits(std::string name, Bounds curvature) {
  return {.name = std::move(name), .curvature = curvature, .has_gradient = true, .has_prox = true};
}

/// (I + step·Q)⁻¹ for a symmetric Q. One eigendecomposition serves every step.
class Resolvent {
 public:
  Resolvent(std::string_view term, const arma::mat& q, bool is_gram) {
    SymmetricEigen eigen(q.n_rows);
    std::ranges::copy(entries(q), eigen.matrix().begin());
    if (!q.is_finite() || !eigen.reduce()) fail("{}: the data is too large in magnitude", term);
    const auto [values, vectors] = eigen.pairs(0, q.n_rows);
    values_ = arma::vec(values.data(), values.size());
    if (is_gram) values_.clamp(0, arma::datum::inf);
    vectors_.emplace(DenseMatrix{q.n_rows, q.n_rows, {vectors.begin(), vectors.end()}});
  }

  /// An end within rounding of zero is zero, or a singular Q would pass for strongly convex or for nonconvex.
  Bounds spectrum() const {
    const double noise = 1e-12 * std::max(-values_.front(), values_.back());
    const auto cleaned = [noise](double value) { return std::abs(value) < noise ? 0 : value; };
    return {cleaned(values_.front()), cleaned(values_.back())};
  }

  void apply_in_place(double step, std::span<double> x) {
    if (step * values_.front() <= -1) {
      fail("quadratic has no prox for the step {}: its least eigenvalue is {}", step, values_.front());
    }
    rotated_.resize(x.size());
    vectors_->apply_transposed(x, rotated_);
    for (std::size_t start = 0; start < x.size(); start += values_.n_elem) {
      for (std::size_t i = 0; i < values_.n_elem; ++i) rotated_[start + i] /= 1 + step * values_[i];
    }
    vectors_->apply(rotated_, x);
  }

 private:
  arma::vec values_;
  std::optional<LinearMap> vectors_;
  Vector rotated_;
};

/// ½ xᵀQx + cᵀx + constant.
class Quadratic final : public Term {
 public:
  /// With a constant it is a sum of squares.
  Quadratic(std::string name, const arma::mat& q, arma::mat c, std::optional<double> constant)
      : name_(std::move(name)),
        q_(stored_copy(q)),
        resolvent_(name_, q, constant.has_value()),
        c_(std::move(c)),
        constant_(constant),
        scratch_(arma::size(c_)) {}

  TermTraits traits() const override { return smooth_traits(name_, resolvent_.spectrum()); }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    require_shape(name_, c_.n_rows, c_.n_cols, rows, columns);
  }
  double value(const arma::mat& x) override {
    gradient(x, scratch_);
    return value_after_gradient(x, scratch_);
  }
  double value_after_gradient(const arma::mat& x, const arma::mat& gradient) override {
    const double varying = (dot(entries(x), entries(gradient)) + dot(entries(x), entries(c_))) / 2;
    return constant_ ? std::max(varying + *constant_, 0.0) : varying;
  }
  void gradient(const arma::mat& x, arma::mat& out) override {
    q_.apply(entries(x), entries(out));
    combine(entries(out), 1, entries(out), 1, entries(c_));
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    combine(entries(out), 1, entries(x), -step, entries(c_));
    resolvent_.apply_in_place(step, entries(out));
  }

 private:
  std::string name_;
  LinearMap q_;
  Resolvent resolvent_;
  arma::mat c_;
  std::optional<double> constant_;
  arma::mat scratch_;
};

/// ½‖Ax − b‖² for a wide A, with nothing of the size of AᵀA.
class WideLeastSquares final : public Term {
 public:
  WideLeastSquares(LinearMap a, const arma::mat& gram, arma::mat b)
      : a_(std::move(a)), resolvent_("least_squares", gram, true), b_(std::move(b)), residual_(b_.n_elem) {}

  TermTraits traits() const override {
    return smooth_traits("least_squares", {0, resolvent_.spectrum().upper});
  }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    require_shape("least_squares", a_.columns(), b_.n_cols, rows, columns);
  }
  double value(const arma::mat& x) override {
    take_residual(x);
    return dot(residual_, residual_) / 2;
  }
  double value_after_gradient(const arma::mat& /*x*/, const arma::mat& /*gradient*/) override {
    return dot(residual_, residual_) / 2;
  }
  void gradient(const arma::mat& x, arma::mat& out) override {
    take_residual(x);
    a_.apply_transposed(residual_, entries(out));
  }
  /// x − step·Aᵀ(I + step·AAᵀ)⁻¹(Ax − b).
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    take_residual(x);
    resolvent_.apply_in_place(step, residual_);
    a_.apply_transposed(residual_, entries(out));
    combine(entries(out), 1, entries(x), -step, entries(out));
  }

 private:
  void take_residual(const arma::mat& x) {
    a_.apply(entries(x), residual_);
    combine(residual_, 1, residual_, -1, entries(b_));
  }

  LinearMap a_;
  Resolvent resolvent_;
  arma::mat b_;
  Vector residual_;
};

class IterativeLoss final : public Term {
 public:
  IterativeLoss(std::string name, Matrix a, const arma::mat& b, LinearLoss::Kind kind, double delta = 0)
      : name_(std::move(name)), loss_(LinearMap(std::move(a)), entries(b), kind, delta), columns_(b.n_cols) {}

  TermTraits traits() const override { return smooth_traits(name_, {0, loss_.lipschitz()}); }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    require_shape(name_, loss_.map().columns(), columns_, rows, columns);
  }
  double value(const arma::mat& x) override { return loss_.value(entries(x)); }
  double value_after_gradient(const arma::mat& /*x*/, const arma::mat& /*gradient*/) override {
    return loss_.latest_value();
  }
  void gradient(const arma::mat& x, arma::mat& out) override { loss_.gradient(entries(x), entries(out)); }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    loss_.prox(entries(x), step, entries(out));
  }

 private:
  std::string name_;
  LinearLoss loss_;
  std::size_t columns_;
};

class SquaredNorm final : public Term {
 public:
  TermTraits traits() const override { return smooth_traits("squared_norm", {1, 1}); }
  double value(const arma::mat& x) override { return dot(entries(x), entries(x)) / 2; }
  void gradient(const arma::mat& x, arma::mat& out) override { out = x; }
  void prox(const arma::mat& x, double step, arma::mat& out) override { out = x / (1 + step); }
};

class WeightedSquares final : public Term {
 public:
  WeightedSquares(std::string name, arma::mat weights, arma::mat center)
      : name_(std::move(name)), weights_(std::move(weights)), center_(std::move(center)) {}

  TermTraits traits() const override { return smooth_traits(name_, {weights_.min(), weights_.max()}); }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    require_shape(name_, center_.n_rows, center_.n_cols, rows, columns);
  }
  double value(const arma::mat& x) override { return arma::accu(weights_ % arma::square(x - center_)) / 2; }
  void gradient(const arma::mat& x, arma::mat& out) override { out = weights_ % (x - center_); }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    out = (x + step * weights_ % center_) / (1 + step * weights_);
  }

 private:
  std::string name_;
  arma::mat weights_;
  arma::mat center_;
};

arma::mat smaller_gram(const arma::mat& a) { return a.n_rows >= a.n_cols ? arma::mat(a.t() * a) : a * a.t(); }

arma::mat smaller_gram(const arma::sp_mat& a) {
  const std::size_t order = std::min(a.n_rows, a.n_cols);
  arma::mat gram(order, order, arma::fill::zeros);
  LinearMap(stored_copy(a)).add_sparse_gram(entries(gram));
  return gram;
}

template <class Data>
TermPtr make_least_squares(const Data& a, const arma::mat& b, std::size_t nonzeros) {
  require_system("least_squares", a, b);
  const ThreadScope threads;
  // An eigendecomposition pays if it costs less than the few thousand products of a solve without it.
  const std::size_t order = std::min(a.n_rows, a.n_cols);
  if (order > 5000 || order * order * order > 5000 * nonzeros) {
    return std::make_shared<IterativeLoss>("least_squares", stored_copy(a), b, LinearLoss::Kind::squared);
  }
  if (a.n_rows < a.n_cols)
    return std::make_shared<WideLeastSquares>(LinearMap(stored_copy(a)), smaller_gram(a), b);
  const arma::mat correlations = arma::mat(b.t()) * a;
  return std::make_shared<Quadratic>("least_squares", smaller_gram(a), -correlations.t(),
                                     arma::dot(b, b) / 2);
}

template <class Data>
TermPtr make_logistic(const Data& a, const arma::vec& labels) {
  require_system("logistic", a, labels);
  for (std::size_t i = 0; i < labels.n_elem; ++i) {
    if (std::abs(labels[i]) != 1) fail("logistic: labels must be 1 or -1, but label {} is {}", i, labels[i]);
  }
  const ThreadScope threads;
  return std::make_shared<IterativeLoss>("logistic", stored_copy(a), labels, LinearLoss::Kind::logistic);
}

template <class Data>
TermPtr make_huber(const Data& a, const arma::vec& b, double delta) {
  require_system("huber", a, b);
  require_above("huber", "delta", delta, 0);
  const ThreadScope threads;
  return std::make_shared<IterativeLoss>("huber", stored_copy(a), b, LinearLoss::Kind::huber, delta);
}

}  // namespace
}  // namespace foursplit::detail

namespace foursplit::terms {

using namespace detail;

TermPtr least_squares(const arma::mat& a, const arma::mat& b) { return make_least_squares(a, b, a.n_elem); }
TermPtr least_squares(const arma::sp_mat& a, const arma::mat& b) {
  a.sync();
  return make_least_squares(a, b, a.n_nonzero);
}

TermPtr quadratic(const arma::mat& q, const arma::vec& c) {
  require_data("quadratic", "Q", q);
  require_data("quadratic", "c", c);
  if (q.n_rows != c.n_elem || q.n_cols != c.n_elem) {
    fail("quadratic: Q is {} x {}, but c has {} entries", q.n_rows, q.n_cols, c.n_elem);
  }
  if (!q.is_symmetric(1e-10)) fail("quadratic: Q is not symmetric");
  return std::make_shared<Quadratic>("quadratic", (q + q.t()) / 2, c, std::nullopt);
}

TermPtr squared_norm() { return std::make_shared<SquaredNorm>(); }

TermPtr squared_norm(const arma::mat& center) {
  require_data("squared_norm", "the center", center);
  return std::make_shared<WeightedSquares>("squared_norm", arma::ones(arma::size(center)), center);
}

TermPtr logistic(const arma::mat& a, const arma::vec& labels) { return make_logistic(a, labels); }
TermPtr logistic(const arma::sp_mat& a, const arma::vec& labels) { return make_logistic(a, labels); }
TermPtr huber(const arma::mat& a, const arma::vec& b, double delta) { return make_huber(a, b, delta); }
TermPtr huber(const arma::sp_mat& a, const arma::vec& b, double delta) { return make_huber(a, b, delta); }

TermPtr masked_squares(const arma::mat& mask, const arma::mat& values) {
  require_data("masked_squares", "the mask", mask);
  if (arma::size(mask) != arma::size(values)) {
    fail("masked_squares: the mask is {} x {}, but the values are {} x {}", mask.n_rows, mask.n_cols,
         values.n_rows, values.n_cols);
  }
  if (mask.min() < 0) fail("masked_squares: the mask holds the negative weight {}", mask.min());
  arma::mat center = values;
  for (std::size_t i = 0; i < mask.n_elem; ++i) center[i] = mask[i] == 0 ? 0 : center[i];
  require_data("masked_squares", "the observed part of the values", center);
  return std::make_shared<WeightedSquares>("masked_squares", mask, std::move(center));
}

}  // namespace foursplit::terms
