// Splits a matrix into one of low rank and a few gross errors: minimises ‖L‖_* + λ‖M − L‖₁.

#include <cmath>
#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

int main() try {
  using namespace foursplit;
  arma::arma_rng::set_seed(1);
  const arma::mat clean = arma::randn(50, 2) * arma::randn(2, 50);
  arma::mat observed = clean;
  observed(arma::randperm(observed.n_elem, 125)) += 10 * arma::randn(125);

  const Problem problem{.f = terms::nuclear_norm(),
                        .g = terms::shifted(1 / std::sqrt(50.0) * terms::l1_norm(), observed)};
  const Solution solution = solve(problem, arma::zeros(50, 50));

  const double error = arma::norm(solution.point - clean, "fro") / arma::norm(clean, "fro");
  std::cout << to_string(solution.status) << " in " << solution.iterations << " iterations, relative error "
            << error << '\n';
  return solution.status == Status::converged && error < 1e-4 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
