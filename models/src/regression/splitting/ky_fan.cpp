#include "regression/splitting/ky_fan.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/soft_threshold.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/small_matrix.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "regression/data/elementary.hpp"

namespace foursplit::detail::regression {

KyFanProblem::KyFanProblem(const Quadratic& model, const Penalty& penalty, const Form& form) : model_(model) {
  choose_variables(penalty, form);
  const std::size_t size = variables_.size();
  Vector origin = model.centre;
  for (const Variable& variable : variables_) origin[variable.source] = 0;
  constant_ = model.loss_at(origin);
  model.slope_at(origin, scratch_);

  structure_ = {.has_f = true, .has_g = true, .has_h = penalty.ridge > 0};
  Constants& constants = structure_.constants;
  constants.convexity_h = size > 0 ? variables_.front().ridge : 0;
  hessian_.resize(size * size);
  auto entry = hessian_.begin();
  for (const Variable& variable : variables_) {
    const std::span<const double> row = model.row(variable.source);
    for (const Variable& other : variables_) *entry++ = row[other.source] * (variable.scale * other.scale);
    linear_.push_back(scratch_[variable.source] * variable.scale);
    constants.lipschitz_f += row[variable.source] * variable.scale * variable.scale;
    constants.lipschitz_h = std::max(constants.lipschitz_h, variable.ridge);
    constants.convexity_h = std::min(constants.convexity_h, variable.ridge);
  }
  if (form.exact_constants) {
    const Bounds range = eigenvalue_range(hessian_, size);
    constants.lipschitz_f = range.upper;
    constants.strong_convexity_f = range.lower > 1e-12 * range.upper ? range.lower : 0;
  }
}

void KyFanProblem::choose_variables(const Penalty& penalty, const Form& form) {
  for (std::size_t block = 0; block < model_.blocks(); ++block) {
    for (std::size_t j = model_.starts[block]; j < model_.starts[block + 1]; ++j) {
      const bool is_intercept = j < model_.intercepts;
      const double curvature = model_.row(j)[j];
      if ((is_intercept && form.hold_intercepts) || model_.lower[j] == model_.upper[j] || !(curvature > 0))
        continue;
      const Penalty own = model_.penalty_on(j, penalty);
      const double scale = form.normalised ? 1 / std::sqrt(curvature + own.ridge) : 1;
      variables_.push_back({j, scale, own.ridge * scale * scale, own.l1 * scale, model_.lower[j] / scale,
                            model_.upper[j] / scale});
    }
    starts_.push_back(variables_.size());
  }
}

double KyFanProblem::largest_lambda() const {
  double largest = 0;
  for (std::size_t group = 0; group < groups(); ++group) {
    double squares = 0;
    for (std::size_t i = starts_[group]; i < starts_[group + 1]; ++i) {
      const double pull = soft_threshold(linear_[i], variables_[i].l1);
      if ((pull > 0 ? variables_[i].upper : variables_[i].lower) != 0) squares += pull * pull;
    }
    largest = std::max(largest, squares);
  }
  return std::sqrt(largest);
}

Vector KyFanProblem::gathered(std::span<const double> x) const {
  Vector point;
  for (const Variable& variable : variables_) point.push_back(x[variable.source] / variable.scale);
  return point;
}

SolveOutcome KyFanProblem::solve(Vector& x, std::size_t k, double lambda, const SolveSettings& settings,
                                 AgreedStop& stop) {
  k_ = k;
  lambda_ = lambda;
  if (variables_.empty()) return {};
  structure_.has_p = k > 0 && lambda > 0 && groups() > 0;
  structure_.convex = !structure_.has_p;
  Vector point = gathered(x);
  const SolveOutcome outcome = solver_.resume(*this, point, settings, stop.monitor());
  for (std::size_t i = 0; i < point.size(); ++i) {
    const std::size_t j = variables_[i].source;
    x[j] = std::clamp(point[i] * variables_[i].scale, model_.lower[j], model_.upper[j]);
  }
  return outcome;
}

double KyFanProblem::penalty_at(std::span<const double> x) {
  const Vector point = gathered(x);
  Vector gradient(point.size());
  gradient_h(point, gradient);
  const double convex_part = value_g(point) + value_h(point, gradient);
  subgradient_p(point, gradient);
  return convex_part + value_p(point, gradient);
}

void KyFanProblem::prox_f(In z, double alpha, Out x) {
  const std::size_t size = z.size();
  if (alpha != alpha_) {
    alpha_ = alpha;
    resolvent_.resize(hessian_.size());
    // Rounding can leave a singular Hessian indefinite, which a huge α would bring out.
    for (double lift = 0;; lift = std::max(1e-14, 100 * lift)) {
      if (lift > 1) fail("the features' products are not finite; rescale them");
      combine(resolvent_, alpha, hessian_, 0, hessian_);
      for (std::size_t i = 0; i < size; ++i)
        resolvent_[i * (size + 1)] += 1 + lift * resolvent_[i * (size + 1)];
      if (invert_positive(resolvent_, size, 0) == size) break;
    }
  }
  scratch_.resize(size);
  combine(scratch_, 1, z, alpha, linear_);
  std::ranges::fill(x, 0.0);
  add_rows(x, resolvent_.data(), scratch_);
}

void KyFanProblem::gradient_f(In x, Out gradient) {
  combine(gradient, -1, linear_, 0, linear_);
  add_rows(gradient, hessian_.data(), x);
}

double KyFanProblem::value_f(In x, In gradient) {
  return constant_ + (dot(x, gradient) - dot(x, linear_)) / 2;
}

void KyFanProblem::prox_g(In u, double gamma, Out y) {
  for (std::size_t i = 0; i < u.size(); ++i) y[i] = soft_threshold(u[i], gamma * variables_[i].l1);
  for (std::size_t group = 0; group < groups(); ++group) {
    const std::size_t begin = starts_[group];
    if (starts_[group + 1] == begin + 1) {
      y[begin] = soft_threshold(y[begin], gamma * lambda_);
    } else {
      shrink_group(begin, starts_[group + 1], gamma * lambda_, y);
    }
  }
  for (std::size_t i = 0; i < u.size(); ++i)
    y[i] = std::clamp(y[i], variables_[i].lower, variables_[i].upper);
}

/// Scales the group so that, once clamped, it is the prox of its norm within the bounds: the factor s
/// satisfies (1 − s)‖clamp(sy)‖ = s · threshold.
void KyFanProblem::shrink_group(std::size_t begin, std::size_t end, double threshold, Out y) const {
  const auto reach = [&](double factor) {
    double squares = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const double value = std::clamp(y[i], variables_[i].lower / factor, variables_[i].upper / factor);
      squares += value * value;
    }
    return std::sqrt(squares);
  };
  const double unbounded = reach(1e-100);
  double factor = unbounded > threshold ? 1 - threshold / unbounded : 0;
  if (factor > 0 && reach(factor) < unbounded) {
    double low = 0;
    for (int round = 0; round < 50; ++round) {
      const double middle = (low + factor) / 2;
      ((1 - middle) * reach(middle) > threshold ? low : factor) = middle;
    }
  }
  for (std::size_t i = begin; i < end; ++i) y[i] *= factor;
}

double KyFanProblem::group_norm(In y, std::size_t group) const {
  const In values = y.subspan(starts_[group], starts_[group + 1] - starts_[group]);
  return values.size() == 1 ? std::abs(values[0]) : norm(values);
}

double KyFanProblem::value_g(In y) {
  double sum = 0;
  for (std::size_t i = 0; i < y.size(); ++i) sum += variables_[i].l1 * std::abs(y[i]);
  for (std::size_t group = 0; group < groups(); ++group) sum += lambda_ * group_norm(y, group);
  return sum;
}

void KyFanProblem::gradient_h(In x, Out gradient) {
  for (std::size_t i = 0; i < x.size(); ++i) gradient[i] = variables_[i].ridge * x[i];
}

void KyFanProblem::subgradient_p(In y, Out subgradient) {
  std::ranges::fill(subgradient, 0.0);
  if (!structure_.has_p) return;
  // Equal columns differ by rounding, which must not decide between them.
  norms_.resize(groups());
  for (std::size_t group = 0; group < groups(); ++group) norms_[group] = coarse(group_norm(y, group));
  scratch_.resize(groups());
  largest_.subgradient(norms_, k_, -lambda_, scratch_);
  for (std::size_t group = 0; group < groups(); ++group) {
    if (scratch_[group] == 0) continue;
    const double length = group_norm(y, group);
    for (std::size_t i = starts_[group]; i < starts_[group + 1]; ++i)
      subgradient[i] = -lambda_ * (y[i] / length);
  }
}

}  // namespace foursplit::detail::regression
