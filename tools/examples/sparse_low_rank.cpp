// Denoises a matrix that is both sparse and of low rank: two blocks on the diagonal. g keeps the rank at 2,
// and p pulls the matrix towards those with 200 nonzeros.

#include <foursplit/sets.hpp>
#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

int main() try {
  using namespace foursplit;
  arma::arma_rng::set_seed(1);
  arma::mat truth = arma::zeros(40, 40);
  truth.submat(0, 0, 9, 9) = (1 + arma::randu(10)) * (1 + arma::randu(1, 10));
  truth.submat(20, 20, 29, 29) = -(1 + arma::randu(10)) * (1 + arma::randu(1, 10));
  const arma::mat noisy = truth + 0.2 * arma::randn(40, 40);

  const Problem problem{.f = terms::squared_norm(noisy),
                        .g = terms::indicator(sets::low_rank(2)),
                        .p = 20 * terms::squared_distance(sets::sparse(200))};
  const Solution solution = solve(problem, noisy);

  const double share = arma::norm(solution.point - truth, "fro") / arma::norm(noisy - truth, "fro");
  const arma::uword rank = arma::rank(solution.point, 1e-8);
  std::cout << to_string(solution.status) << " in " << solution.iterations << " iterations, with rank "
            << rank << " and " << share << " of the noise left\n";
  return solution.status == Status::converged && rank == 2 && share < 0.22 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
