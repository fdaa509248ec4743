#include "regression/data/quadratic.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/small_matrix.hpp"

namespace foursplit::detail::regression {
namespace {

/// Calls visit(begin, end) on the variables of block 0 and of each group in the subset.
template <class Visit>
void each_block(const Quadratic& quadratic, const Groups& subset, Visit visit) {
  visit(quadratic.starts[0], quadratic.starts[1]);
  std::size_t position = 0;
  for (const Index group : subset) {
    while (quadratic.groups.at(position) != group) ++position;
    visit(quadratic.starts[position + 1], quadratic.starts[position + 2]);
  }
}

}  // namespace

Vector Quadratic::expand(const Solution& solution) const {
  Vector x(size(), 0.0);
  auto next = solution.values.begin();
  each_block(*this, solution.groups, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) x[i] = *next++;
  });
  return x;
}

Solution Quadratic::collect(std::span<const double> x) const {
  Solution solution;
  for (std::size_t block = 0; block < blocks(); ++block) {
    const std::span<const double> values = x.subspan(starts[block], width(block));
    if (block > 0 && std::ranges::all_of(values, [](double value) { return value == 0; })) continue;
    if (block > 0) solution.groups.push_back(groups[block - 1]);
    for (const double value : values) solution.values.push_back(value);
  }
  return solution;
}

void Quadratic::slope_at(std::span<const double> x, Vector& out) const {
  Vector back(size());
  combine(back, 1, centre, -1, x);
  out = slope;
  add_rows(out, hessian.data(), back);
}

double Quadratic::loss_at(std::span<const double> x) const {
  Vector slope_there;
  slope_at(x, slope_there);
  double fall = 0;
  for (std::size_t i = 0; i < size(); ++i) fall += (x[i] - centre[i]) * (slope[i] + slope_there[i]);
  return std::max(loss - fall / 2, 0.0);
}

void Quadratic::slope_at(std::span<const double> x, const Penalty& penalty, Vector& out) const {
  slope_at(x, out);
  for (std::size_t j = intercepts; j < size(); ++j) out[j] -= penalty.ridge * x[j];
}

double Quadratic::change_at(std::span<const double> x, std::span<const double> slope_there,
                            const Penalty& penalty) const {
  double sum = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (x[j] == centre[j]) continue;
    const Penalty own = penalty_on(j, penalty);
    sum += (x[j] - centre[j]) * (own.ridge * centre[j] - slope[j] - slope_there[j]) / 2 +
           own.l1 * (std::abs(x[j]) - std::abs(centre[j]));
  }
  return sum;
}

Solution Quadratic::solution_at(std::span<const double> x, double change, const Penalty& penalty) const {
  Solution solution = collect(x);
  solution.objective = std::max(loss + charge(penalty, centre) + change, 0.0);
  solution.loss = std::max(solution.objective - charge(penalty, solution.values), 0.0);
  return solution;
}

Quadratic Quadratic::restricted(const Groups& subset) const {
  Quadratic part{.groups = subset, .starts = {0}, .intercepts = intercepts, .noise = noise};
  std::vector<std::size_t> kept;
  each_block(*this, subset, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) kept.push_back(i);
    part.starts.push_back(kept.size());
  });
  part.hessian.resize(kept.size() * kept.size());
  auto next = part.hessian.begin();
  for (const std::size_t i : kept) {
    part.lower.push_back(lower[i]);
    part.upper.push_back(upper[i]);
    const std::span<const double> whole = row(i);
    for (const std::size_t j : kept) *next++ = whole[j];
  }
  return part;
}

}  // namespace foursplit::detail::regression
