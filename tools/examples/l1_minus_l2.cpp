// Recovers a sparse signal from 64 measurements of 256 unknowns with the penalty ‖x‖₁ − ‖x‖₂.

#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

int main() try {
  using namespace foursplit;
  arma::arma_rng::set_seed(1);
  const arma::mat a = arma::randn(64, 256) / 8;
  arma::vec signal = arma::zeros(256);
  signal(arma::randperm(256, 10)) = arma::randn(10);

  const double lambda = 1e-4;
  const Problem problem{.f = terms::least_squares(a, a * signal),
                        .g = lambda * terms::l1_norm(),
                        .p = -lambda * terms::l2_norm()};
  const Solution solution = solve(problem, arma::zeros(256));

  const double error = arma::norm(solution.point - signal) / arma::norm(signal);
  std::cout << to_string(solution.status) << " in " << solution.iterations << " iterations, relative error "
            << error << '\n';
  return solution.status == Status::converged && error < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
