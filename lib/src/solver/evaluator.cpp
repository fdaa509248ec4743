#include "solver/evaluator.hpp"

#include <algorithm>
#include <cmath>

#include "core/vectorized.hpp"

namespace foursplit::detail {
namespace {

FOURSPLIT_VECTORIZED Stationarity measure_parts(const double* f, const double* h, const double* p,
                                                const double* u, const double* y, double inverse_gamma,
                                                std::size_t size) {
  double of_f = 0;
  double of_g = 0;
  double of_h = 0;
  double of_p = 0;
  double of_sum = 0;
#pragma omp simd reduction(+ : of_f, of_g, of_h, of_p, of_sum)
  for (std::size_t i = 0; i < size; ++i) {
    const double g = (u[i] - y[i]) * inverse_gamma;
    const double sum = f[i] + g + h[i] + p[i];
    of_f += f[i] * f[i];
    of_g += g * g;
    of_h += h[i] * h[i];
    of_p += p[i] * p[i];
    of_sum += sum * sum;
  }
  return {std::sqrt(of_sum), std::sqrt(std::max(std::max(of_f, of_g), std::max(of_h, of_p)))};
}

bool has_nan(const Vector& vector) {
  return std::ranges::any_of(vector, [](double value) { return std::isnan(value); });
}

bool is_bounded(const Vector& vector) { return std::isfinite(dot(vector, vector)); }

}  // namespace

void Evaluator::attach(DenseProblem& problem, const Structure& structure, std::size_t size) {
  problem_ = &problem;
  structure_ = structure;
  has_gradients_ = false;
  for (Vector* vector : {&gradient_f_, &gradient_h_, &subgradient_, &scratch_, &second_scratch_}) {
    vector->resize(size);
    std::ranges::fill(*vector, 0.0);
  }
}

void Evaluator::prox_f(const Vector& z, double alpha, Vector& x) {
  if (structure_.has_f) {
    problem_->prox_f(z, alpha, x);
    latest_x_ = x;
    if (structure_.nonsmooth_f) combine(gradient_f_, 1 / alpha, z, -1 / alpha, x);
  } else {
    x = z;
  }
}

void Evaluator::prox_g(const Vector& u, double gamma, Vector& y) {
  has_gradients_ = false;
  value_g_.reset();
  // A projection could hide a NaN, or fail on it.
  if (structure_.has_g && is_bounded(u)) {
    problem_->prox_g(u, gamma, y);
  } else {
    y = u;
  }
}

void Evaluator::subgradient_p(const Vector& y, Vector& out) {
  if (has_gradients_) {
    out = subgradient_;
  } else {
    problem_->subgradient_p(y, out);
  }
}

void Evaluator::resume(State<Vector>& state, double alpha) {
  has_gradients_ = false;
  state.z = state.y;
  if (!structure_.has_f || structure_.nonsmooth_f) return;
  problem_->gradient_f(state.y, scratch_);
  combine(state.z, 1, state.y, alpha, scratch_);
}

double Evaluator::merit(const State<Vector>& state, const StepSizes& sizes) {
  const auto& [x, y, z, previous_y, u, gradient_h, subgradient] = state;
  Vector& move = second_scratch_;
  combine(move, 1, y, -1, x);
  double merit = value_g(y) + dot(move, move) / (2 * sizes.alpha);
  if (structure_.has_h) merit += problem_->value_h(x, gradient_h) + dot(gradient_h, move);
  if (structure_.nonsmooth_f) {
    merit += problem_->value_f(x, gradient_f_) + dot(gradient_f_, move);
  } else if (structure_.has_f) {
    problem_->gradient_f(x, scratch_);
    merit += problem_->value_f(x, scratch_) + dot(scratch_, move);
  }
  combine(move, 1, y, -1, previous_y);
  merit += dot(move, move) / (2 * sizes.beta);
  if (structure_.has_p) {
    problem_->subgradient_p(previous_y, scratch_);
    merit += problem_->value_p(previous_y, scratch_) + dot(subgradient, move);
  }
  return merit;
}

void Evaluator::take_gradients(const Vector& y) {
  if (has_gradients_) return;
  if (structure_.has_f && !structure_.nonsmooth_f) problem_->gradient_f(y, gradient_f_);
  if (structure_.has_h) problem_->gradient_h(y, gradient_h_);
  if (structure_.has_p) problem_->subgradient_p(y, subgradient_);
  has_gradients_ = true;
}

double Evaluator::value_g(const Vector& y) {
  if (!value_g_) value_g_ = structure_.has_g ? problem_->value_g(y) : 0;
  return *value_g_;
}

double Evaluator::objective(const Vector& y) {
  double sum = value_g(y);
  take_gradients(y);
  if (structure_.has_f) sum += problem_->value_f(structure_.nonsmooth_f ? latest_x_ : In(y), gradient_f_);
  if (structure_.has_h) sum += problem_->value_h(y, gradient_h_);
  if (structure_.has_p) sum += problem_->value_p(y, subgradient_);
  return sum;
}

Stationarity Evaluator::stationarity(const State<Vector>& state, double gamma) {
  take_gradients(state.y);
  return measure_parts(gradient_f_.data(), gradient_h_.data(), subgradient_.data(), state.u.data(),
                       state.y.data(), 1 / gamma, state.y.size());
}

double Evaluator::proximal_residual(const Vector& y, const StepSizes& proven) {
  if (structure_.nonsmooth_f) return std::sqrt(squared_distance(y, latest_x_));
  take_gradients(y);
  const double gamma = proven.gamma();
  combine(scratch_, 1, y, -gamma, gradient_f_);
  if (structure_.has_h) combine(scratch_, 1, scratch_, -gamma, gradient_h_);
  if (structure_.has_p) combine(scratch_, 1, scratch_, -gamma, subgradient_);
  if (!structure_.has_g || !is_bounded(scratch_)) return std::sqrt(squared_distance(y, scratch_));
  problem_->prox_g(scratch_, gamma, second_scratch_);
  return std::sqrt(squared_distance(y, second_scratch_));
}

double Evaluator::objective_again(const Vector& u, double gamma) {
  prox_g(u, gamma, scratch_);
  const double value = objective(scratch_);
  has_gradients_ = false;
  return value;
}

std::string_view Evaluator::divergence_cause(const State<Vector>& state) const {
  if (has_nan(state.x)) return "the prox of f is not a number";
  if (structure_.has_h && has_nan(state.gradient_h)) return "the gradient of h is not a number";
  if (structure_.has_p && has_nan(state.subgradient)) return "the subgradient of p is not a number";
  if (is_bounded(state.u) && has_nan(state.y)) return "the prox of g is not a number";
  if (is_bounded(state.y)) {
    if (has_nan(gradient_f_)) return "the gradient of f is not a number";
    if (has_nan(gradient_h_)) return "the gradient of h is not a number";
    if (has_nan(subgradient_)) return "the subgradient of p is not a number";
    if (norm(state.y) < 1e100 && is_bounded(gradient_f_) && is_bounded(gradient_h_)) {
      return "the value of a term is not a number";
    }
  }
  return "the iterates overflowed: the objective has no lower bound, or a step or a term's curvature is "
         "wrong";
}

}  // namespace foursplit::detail
