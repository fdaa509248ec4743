// A term of your own: the Cauchy loss, for a regression in which a fifth of the targets are wild.

#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

/// Σ log(1 + rᵢ²)/2 for r = Ax − b. It is smooth and not convex, and has no prox: a term for h.
class CauchyLoss final : public foursplit::Term {
 public:
  CauchyLoss(const arma::mat& a, const arma::vec& b) : a_(a), b_(b) {}

  /// The second derivative of log(1 + r²)/2 lies between −1/8 and 1.
  foursplit::TermTraits traits() const override {
    const double stretch = std::pow(arma::norm(a_, 2), 2);
    return {.name = "Cauchy loss", .curvature = {-stretch / 8, stretch}, .has_gradient = true};
  }
  double value(const arma::mat& x) override { return arma::accu(arma::log1p(arma::square(a_ * x - b_))) / 2; }
  void gradient(const arma::mat& x, arma::mat& out) override {
    const arma::vec r = a_ * x - b_;
    out = a_.t() * (r / (1 + arma::square(r)));
  }

 private:
  const arma::mat& a_;
  const arma::vec& b_;
};

int main() try {
  using namespace foursplit;
  arma::arma_rng::set_seed(1);
  const arma::mat a = arma::randn(200, 20);
  arma::vec truth = arma::zeros(20);
  truth.head(3) = {2, -1, 1.5};
  arma::vec b = a * truth + 0.05 * arma::randn(200);
  b.head(40) += 50 * arma::randn(40);

  const TermPtr loss = std::make_shared<CauchyLoss>(a, b);
  const std::vector<std::string> faults = check_term(loss, truth);
  for (const std::string& fault : faults) std::cout << fault << '\n';

  const Solution robust = solve({.g = 2 * terms::l1_norm(), .h = loss}, arma::zeros(20));
  const Solution lasso = solve({.f = terms::least_squares(a, b), .g = 2 * terms::l1_norm()}, arma::zeros(20));
  const double error = arma::norm(robust.point - truth);
  std::cout << "error " << error << " with the Cauchy loss, " << arma::norm(lasso.point - truth)
            << " with squares\n";
  return faults.empty() && error < 0.15 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
