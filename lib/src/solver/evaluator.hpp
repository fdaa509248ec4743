#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "solver/dense_problem.hpp"
#include "solver/step.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail {

/// The norm of a subgradient of the objective at y, and the largest norm of its four parts.
struct Stationarity {
  double norm = 0;
  double scale = 0;
};

/// Stands between the solver and a DenseProblem: offers its terms to `step`, and measures the state that a
/// step leaves. It remembers the gradients at y, so that nothing is computed twice.
class Evaluator {
 public:
  void attach(DenseProblem& problem, const Structure& structure, std::size_t size);

  // The terms of `step`.
  void prox_f(const Vector& z, double alpha, Vector& x);
  void prox_g(const Vector& u, double gamma, Vector& y);
  bool has_h() const { return structure_.has_h; }
  void gradient_h(const Vector& x, Vector& out) { problem_->gradient_h(x, out); }
  bool has_p() const { return structure_.has_p; }
  void subgradient_p(const Vector& y, Vector& out);

  /// Sets z = y + α∇f(y), from which the next x is y.
  void resume(State<Vector>& state, double alpha);
  /// To be called when y is changed by anything but a step.
  void forget_gradients() { has_gradients_ = false; }

  // Measures of the latest step, to be taken in this order; any may be left out.
  double merit(const State<Vector>& state, const StepSizes& sizes);
  double objective(const Vector& y);
  Stationarity stationarity(const State<Vector>& state, double gamma);
  double proximal_residual(const Vector& y, const StepSizes& proven);

  /// The objective at an earlier y = prox_γg(u).
  double objective_again(const Vector& u, double gamma);
  /// Why a step's result or its measures are not finite.
  std::string_view divergence_cause(const State<Vector>& state) const;

 private:
  void take_gradients(const Vector& y);
  double value_g(const Vector& y);

  DenseProblem* problem_ = nullptr;
  Structure structure_;
  bool has_gradients_ = false;
  std::optional<double> value_g_;
  In latest_x_;
  // At y; zero for an absent term.
  Vector gradient_f_;  ///< Of a nonsmooth f, the subgradient at x that its prox reveals.
  Vector gradient_h_;
  Vector subgradient_;
  Vector scratch_;
  Vector second_scratch_;
};

}  // namespace foursplit::detail
