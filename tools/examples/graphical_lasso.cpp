// Finds which variables depend on each other directly: minimises −log det X + ⟨S, X⟩ + λ Σ|Xᵢⱼ| off the
// diagonal.

#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

int main() try {
  using namespace foursplit;
  // Each variable follows the one before it, so the true graph is a chain.
  arma::arma_rng::set_seed(1);
  arma::mat samples = arma::randn(5000, 12);
  for (arma::uword j = 1; j < 12; ++j) samples.col(j) += 0.3 * samples.col(j - 1);
  const arma::mat covariance = samples.t() * samples / 5000;

  const Problem problem{.f = terms::minus_log_determinant(covariance),
                        .g = 0.15 * terms::l1_norm(1 - arma::eye(12, 12))};
  const Solution solution = solve(problem, arma::eye(12, 12));

  const arma::uword links = (arma::accu(solution.point != 0) - 12) / 2;
  std::cout << to_string(solution.status) << " in " << solution.iterations << " iterations, " << links
            << " links\n";
  const bool is_chain = links == 11 && arma::all(solution.point.diag(1) < 0);
  return solution.status == Status::converged && is_chain ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
