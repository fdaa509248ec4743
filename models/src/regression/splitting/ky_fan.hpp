#pragma once

#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/quadratic.hpp"
#include "solver/dense_solver.hpp"
#include "storage/shrinkage.hpp"

namespace foursplit::detail::regression {

/// Sparse regression on a working set, as the solver's four terms:
///
///     f = the Quadratic             g = λ Σ‖x_G‖ + l1 ‖x‖₁, within the bounds
///     h = ridge/2 ‖x‖²              p = −λ · the sum of the k largest ‖x_G‖
///
/// Where each group G is one column, p is the Ky Fan norm. Together g and p charge all but k groups.
class KyFanProblem : private DenseProblem {
 public:
  struct Form {
    bool normalised = false;       ///< Whether the variables are rescaled to unit curvature, λ with them.
    bool hold_intercepts = false;  ///< Right where they are orthogonal to the columns.
    bool exact_constants = false;  ///< Whether to find the Hessian's extreme eigenvalues.
  };
  /// `model` must outlive it.
  KyFanProblem(const Quadratic& model, const Penalty& penalty, const Form& form);

  /// The λ at which the first group enters.
  double largest_lambda() const;
  /// Runs the solver, the first time from x and then from where it was, and leaves the answer in x.
  SolveOutcome solve(Vector& x, std::size_t k, double lambda, const SolveSettings& settings,
                     AgreedStop& stop);
  /// g + h + p at x, for the latest solve's k and λ.
  double penalty_at(std::span<const double> x);

 private:
  Structure structure() const override { return structure_; }
  void prox_f(In z, double alpha, Out x) override;
  void gradient_f(In x, Out gradient) override;
  double value_f(In x, In gradient) override;
  void prox_g(In u, double gamma, Out y) override;
  double value_g(In y) override;
  void gradient_h(In x, Out gradient) override;
  double value_h(In x, In gradient) override { return dot(x, gradient) / 2; }
  void subgradient_p(In y, Out subgradient) override;
  double value_p(In y, In subgradient) override { return dot(y, subgradient); }

  /// One of the model's variables that can move: its value is scale times the solver's.
  struct Variable {
    std::size_t source;
    double scale;
    double ridge;
    double l1;
    double lower;
    double upper;
  };
  void choose_variables(const Penalty& penalty, const Form& form);
  Vector gathered(std::span<const double> x) const;
  void shrink_group(std::size_t begin, std::size_t end, double threshold, Out y) const;
  double group_norm(In y, std::size_t group) const;
  std::size_t groups() const { return starts_.size() - 1; }

  const Quadratic& model_;
  Structure structure_;
  std::vector<Variable> variables_;
  std::vector<std::size_t> starts_;  ///< Of the groups. The variables before them are always kept.
  Vector hessian_;
  Vector linear_;
  double constant_ = 0;
  std::size_t k_ = 0;
  double lambda_ = 0;
  double alpha_ = 0;
  Vector resolvent_;  ///< (I + αH)⁻¹
  Vector scratch_;
  Vector norms_;
  LargestEntries largest_;
  DenseSolver solver_;
};

}  // namespace foursplit::detail::regression
