#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "foursplit/armadillo.hpp"
#include "foursplit/error.hpp"
#include "foursplit/run.hpp"

namespace foursplit {

/// What a term offers, from which the solver takes its constants and the slots that the term can fill.
struct TermTraits {
  std::string name = "the term";  ///< For messages.
  /// term − lower/2 ‖·‖² and upper/2 ‖·‖² − term are convex: for a smooth term, bounds on the Hessian's
  /// eigenvalues. A convex term has lower ≥ 0, and a concave one upper ≤ 0. With both finite, the gradient
  /// has the Lipschitz constant max(|lower|, |upper|).
  Bounds curvature = {};
  bool has_gradient = false;  ///< Or a subgradient.
  bool has_prox = false;
};

/// A function of a vector or a matrix. Each `out` arrives with the shape of x and does not alias it.
/// A term may keep factorisations and scratch space, so it serves one solve at a time.
class Term {
 public:
  virtual ~Term() = default;

  virtual TermTraits traits() const = 0;
  virtual double value(const arma::mat& x) = 0;
  /// The gradient, or any one subgradient where the term is not smooth.
  virtual void gradient(const arma::mat& x, arma::mat& out);
  /// A minimiser of term(y) + ‖y − x‖²/(2·step).
  virtual void prox(const arma::mat& x, double step, arma::mat& out);
  /// Throws an Error that says why if the term takes no points of this shape.
  virtual void check_shape(arma::uword /*rows*/, arma::uword /*columns*/) const {}

  /// Shortcuts, for a term that has its value as a by-product: value(x) where x was the argument of the
  /// latest gradient(), and value(y) where y was the result of the latest prox().
  virtual double value_after_gradient(const arma::mat& x, const arma::mat& /*gradient*/) { return value(x); }
  virtual double value_after_prox(const arma::mat& y) { return value(y); }
};

using TermPtr = std::shared_ptr<Term>;

/// A term as lambdas. Give the value, and whichever of the gradient and the prox its slot needs.
struct TermFunctions {
  std::string name = "the term";
  Bounds curvature = {};
  std::function<double(const arma::mat& x)> value = nullptr;
  std::function<arma::mat(const arma::mat& x)> gradient = nullptr;
  std::function<arma::mat(const arma::mat& x, double step)> prox = nullptr;
};

TermPtr make_term(TermFunctions functions);

/// A negative factor loses the prox. Minus a convex term fills the slot p.
TermPtr operator*(double factor, TermPtr term);
TermPtr operator-(TermPtr term);
/// A sum has a gradient if both parts have one, and no prox. A null part is left out.
TermPtr operator+(TermPtr left, TermPtr right);
TermPtr operator-(TermPtr left, TermPtr right);

/// Tests a term's gradient, prox, shortcuts and curvature at seeded random points around `point`, at
/// distances from a hundredth to ten times its size. Returns a sentence for each kind of fault, or nothing.
std::vector<std::string> check_term(const TermPtr& term, const arma::mat& point, std::int64_t seed = 0);

}  // namespace foursplit
