// The nonconvex fused lasso: denoises a signal that is mostly zero and has few jumps. The capped penalty on
// the differences does not shrink large jumps. It has no prox in x, so it enters as a Moreau envelope.

#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

int main() try {
  using namespace foursplit;
  arma::arma_rng::set_seed(1);
  arma::vec signal = arma::zeros(200);
  signal.subvec(40, 79).fill(2);
  signal.subvec(120, 139).fill(-3);
  const arma::vec noisy = signal + 0.2 * arma::randn(200);
  const arma::sp_mat differences(arma::diff(arma::mat(arma::eye(200, 200))));

  const Problem problem{.f = terms::squared_norm(noisy),
                        .g = 0.05 * terms::l1_norm(),
                        .p = terms::moreau_envelope(0.5 * terms::capped_l1(1), 0.05, differences)};
  const Solution solution = solve(problem, noisy);

  const double share = arma::norm(solution.point - signal) / arma::norm(noisy - signal);
  std::cout << to_string(solution.status) << " in " << solution.iterations << " iterations, with " << share
            << " of the noise left\n";
  return solution.status == Status::converged && share < 0.5 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
