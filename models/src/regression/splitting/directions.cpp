#include "regression/splitting/directions.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

namespace foursplit::detail::regression {
namespace {

/// What one output's predictor gains from a block's direction.
void predictor_of(const Design& design, std::span<const Index> columns, std::span<const double> direction,
                  std::size_t output, Vector& out) {
  const Data& data = design.data();
  Vector factors(columns.size());
  double constant = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    factors[i] = direction[i * data.layout.outputs() + output] * design.scale(columns[i]);
    constant -= factors[i] * (design.mean(columns[i]) - data.shift(columns[i]));
  }
  out.assign(data.rows, constant);
  add_product(data.read(columns), columns, factors, out);
}

}  // namespace

Quadratic along_steepest_directions(Problem& problem, const Groups& set) {
  Quadratic full = problem.outline(set);
  problem.recentre(full, problem.base());
  for (std::size_t j = 0; j < full.size(); ++j) {
    if ((full.slope[j] > 0 ? full.upper[j] : full.lower[j]) == 0) full.slope[j] = 0;
  }
  const auto direction = [&](std::size_t block) {
    return std::span<const double>(full.slope).subspan(full.starts[block], full.width(block));
  };

  // Block 0 stands for the intercepts, which stay where they are.
  const std::size_t size = full.blocks();
  Quadratic model{.groups = set,
                  .starts = std::vector<std::size_t>(size + 1),
                  .intercepts = 1,
                  .hessian = Vector(size * size, 0.0),
                  .centre = Vector(size, 0.0),
                  .slope = Vector(size, 0.0),
                  .lower = Vector(size, 0.0),
                  .upper = Vector(size, std::numeric_limits<double>::infinity()),
                  .loss = full.loss,
                  .noise = full.noise};
  std::iota(model.starts.begin(), model.starts.end(), 0);
  for (std::size_t block = 1; block < size; ++block)
    model.slope[block] = dot(direction(block), direction(block));

  const double curvature = problem.base_curvature() / problem.total_weight();
  std::vector<Vector> predictors(size);
  Vector weighted(problem.data().rows);
  for (std::size_t output = 0; output < problem.layout().outputs(); ++output) {
    for (std::size_t a = 1; a < size; ++a) {
      predictor_of(problem.design(), problem.layout().members(set[a - 1]), direction(a), output,
                   predictors[a]);
      std::ranges::transform(predictors[a], problem.weights(), weighted.begin(), std::multiplies());
      for (std::size_t b = 1; b <= a; ++b)
        model.hessian[b * size + a] = model.hessian[a * size + b] += curvature * dot(weighted, predictors[b]);
    }
  }
  problem.data().reducer.sum(model.hessian);
  return model;
}

}  // namespace foursplit::detail::regression
