#include "regression/certify/normal_equations.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/small_matrix.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// From below, by the power method, and then with some room. Only the speed of a bound depends on it.
double largest_eigenvalue(const NormalEquations& equations) {
  Vector vector(equations.size());
  for (std::size_t i = 0; i < vector.size(); ++i) vector[i] = std::cos(static_cast<double>(i * i));
  Vector image;
  for (int step = 0; step < 20; ++step) {
    image.assign(vector.size(), 0.0);
    combine(vector, 1 / norm(vector), vector, 0, vector);
    add_rows(image, equations.hessian.data(), vector);
    std::swap(vector, image);
  }
  return 1.2 * norm(vector);
}

}  // namespace

NormalEquations::NormalEquations(const Quadratic& model, double ridge, double samples)
    : loss(model.loss), largest_rank(static_cast<std::size_t>(samples) * model.intercepts) {
  const auto ridge_of = [&](std::size_t j) { return j < model.intercepts ? 0 : ridge; };
  std::vector<std::size_t> kept;
  Vector scales;
  for (std::size_t block = 0; block < model.blocks(); ++block) {
    for (std::size_t j = model.starts[block]; j < model.starts[block + 1]; ++j) {
      if (model.lower[j] == model.upper[j] || !(model.row(j)[j] > 0)) continue;
      kept.push_back(j);
      scales.push_back(1 / std::sqrt(model.row(j)[j] + ridge_of(j)));
      slopes.push_back(model.slope[j] * scales.back());
    }
    if (block > 0 && kept.size() == starts.back()) continue;
    starts.push_back(static_cast<Index>(kept.size()));
    if (block > 0) groups.push_back(model.groups[block - 1]);
  }
  hessian.resize(size() * size());
  double least = 1;
  for (std::size_t i = 0; i < size(); ++i) {
    const std::span<const double> source = model.row(kept[i]);
    for (std::size_t j = 0; j < size(); ++j)
      hessian[i * size() + j] = source[kept[j]] * (scales[i] * scales[j]);
    hessian[i * size() + i] = 1;
    if (i >= starts[1]) least = std::min(least, ridge * scales[i] * scales[i]);
  }
  if (size() == 0) return;
  if (size() <= std::min(policy::largest_eigenproblem, largest_rank)) {
    curvature = eigenvalue_range(hessian, size());
  } else {
    curvature = {0, largest_eigenvalue(*this)};
  }
  // Once block 0 is eliminated, the ridge alone gives the others this curvature.
  curvature.lower = std::max(curvature.lower, least) - 1e-11 * curvature.upper;
}

std::size_t NormalEquations::width(const Blocks& some) const {
  std::size_t sum = 0;
  for (const Index block : some) sum += width(block);
  return sum;
}

}  // namespace foursplit::detail::regression
