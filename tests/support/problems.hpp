#pragma once

#include <armadillo>
#include <memory>

#include "core/random.hpp"
#include "foursplit/set.hpp"
#include "foursplit/term.hpp"

/// Small seeded inputs for the tests of the solver and its terms.
namespace foursplit::test {

inline arma::mat gaussian(detail::Random& random, arma::uword rows, arma::uword columns = 1) {
  arma::mat matrix(rows, columns);
  for (double& entry : matrix) entry = random.normal();
  return matrix;
}

/// A symmetric matrix with these eigenvalues.
inline arma::mat with_spectrum(detail::Random& random, const arma::vec& values) {
  arma::mat basis;
  arma::mat triangle;
  arma::qr(basis, triangle, gaussian(random, values.n_elem, values.n_elem));
  return arma::symmatu(basis * arma::diagmat(values) * basis.t());
}

inline double distance(const arma::mat& left, const arma::mat& right) {
  return std::sqrt(arma::accu(arma::square(left - right)));
}

inline arma::mat prox_of(const TermPtr& term, const arma::mat& x, double step) {
  arma::mat out(arma::size(x));
  term->prox(x, step, out);
  return out;
}

inline arma::mat gradient_of(const TermPtr& term, const arma::mat& x) {
  arma::mat out(arma::size(x));
  term->gradient(x, out);
  return out;
}

inline arma::mat shrunk(const arma::mat& x, double threshold) {
  return x - arma::clamp(x, -threshold, threshold);
}

inline SetPtr orthant() {
  struct Orthant : Set {
    void project(const arma::mat& point, arma::mat& nearest) const override {
      for (arma::uword i = 0; i < point.n_elem; ++i) nearest[i] = point[i] > 0 ? point[i] : 0;
    }
    bool is_convex() const override { return true; }
  };
  return std::make_shared<Orthant>();
}

inline SetPtr lattice() {
  struct Lattice : Set {
    void project(const arma::mat& point, arma::mat& nearest) const override { nearest = arma::round(point); }
  };
  return std::make_shared<Lattice>();
}

}  // namespace foursplit::test
