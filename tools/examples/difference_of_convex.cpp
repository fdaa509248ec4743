// A difference-of-convex program, F + G − H, with H given by lambdas: the nonnegative x near a target whose
// largest entry earns a reward. The answer is the clipped target with its largest entry raised by the reward.

#include <foursplit/sets.hpp>
#include <foursplit/solve.hpp>
#include <foursplit/terms.hpp>
#include <iostream>

int main() try {
  using namespace foursplit;
  const auto subgradient = [](const arma::mat& x) {
    arma::mat unit = arma::zeros(arma::size(x));
    unit[x.index_max()] = 1;
    return unit;
  };
  const TermPtr largest = make_term({.name = "largest entry",
                                     .curvature = {.lower = 0},
                                     .value = [](const arma::mat& x) { return x.max(); },
                                     .gradient = subgradient});

  const arma::vec target = {0.5, -1, 2, 1.5};
  const Problem problem{
      .f = terms::squared_norm(target), .g = terms::indicator(sets::nonnegative()), .p = -3 * largest};
  const Solution solution = solve(problem, target, {.run = {.steps = Steps::proven}});

  std::cout << "x =" << solution.point.t();
  return arma::norm(solution.point - arma::vec{0.5, 0, 5, 1.5}) < 1e-5 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
