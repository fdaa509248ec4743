#pragma once

#include <armadillo>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/run.hpp"
#include "foursplit/term.hpp"

namespace foursplit {

/// Minimise f + g + h + p. Any term may be absent.
struct Problem {
  TermPtr f = nullptr;  ///< With a prox. Smooth with a gradient, or else convex like g and h, with no p.
  TermPtr g = nullptr;  ///< With a prox. May be nonconvex, or an indicator.
  TermPtr h = nullptr;  ///< Smooth, with a gradient.
  TermPtr p = nullptr;  ///< With a subgradient and a finite upper curvature, as minus a convex term has.
};

enum class StoppingTest {
  /// A subgradient of the objective is small beside its four parts. The data's units do not matter.
  subgradient,
  /// A proximal gradient step of the proven size moves the point by at most the tolerance.
  proximal,
};

struct SolveOptions {
  RunOptions run = {};  ///< The tolerance is 10⁻⁶ and the limit 100,000 iterations by default.
  /// The first step α of adaptive mode. In proven mode it replaces the proven α, and the proof with it.
  std::optional<double> alpha = std::nullopt;
  /// `subgradient` in adaptive mode and `proximal` in proven mode by default.
  std::optional<StoppingTest> stopping_test = std::nullopt;
  bool trace = false;  ///< Keeps every iteration in the solution.
};

/// `warnings` has the cause of a divergence.
struct Solution : FitReport {  // NOLINT(bugprone-exception-escape): moving an arma::mat may allocate.
  arma::mat point;
  double alpha = 0;  ///< The last step. With `point` it warm-starts a related problem.
  std::vector<Iteration> trace;
};

/// Runs four-operator splitting from `start`, whose shape is the problem's. Throws an Error before the first
/// step if a term does not fit its slot or that shape, or if no step is proven for the τ of proven mode.
Solution solve(const Problem& problem, const arma::mat& start, const SolveOptions& options = {});

/// The open interval of α that is proven for this τ. Throws an Error that says why if it is empty.
Bounds proven_step_interval(const Problem& problem, double tau = 1);

/// The older bound of Bian and Zhang on α for τ = 1 and no p, for comparison.
double bian_zhang_step_bound(const Problem& problem);

}  // namespace foursplit
