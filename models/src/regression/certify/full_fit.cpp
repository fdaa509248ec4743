#include "regression/certify/full_fit.hpp"

#include <algorithm>

#include "core/vectorized.hpp"
#include "linalg/cholesky.hpp"
#include "storage/row_sums.hpp"

namespace foursplit::detail::regression {
namespace {

/// Beyond this variance inflation, rounding would leave too little of the bound.
constexpr double largest_inflation = 1e9;
/// What rounding can do to the minimum through any updates, as a share of the loss, for each unit of the
/// inverse's trace.
constexpr double rounding_per_inflation = 1e-14;

/// Takes the last row of a triangle of this order out of the inverse and the coefficients.
FOURSPLIT_VECTORIZED void sweep_out(double* inverse, double* coefficients, std::size_t order) {
  const double* last = inverse + triangle(order - 1);
  const double reciprocal = 1 / last[order - 1];
  for (std::size_t i = 0; i + 1 < order; ++i) {
    const double factor = last[i] * reciprocal;
    coefficients[i] -= factor * coefficients[order - 1];
    double* row = inverse + triangle(i);
#pragma omp simd
    for (std::size_t j = 0; j <= i; ++j) row[j] -= factor * last[j];
  }
}

}  // namespace

const std::vector<Index>& FullFit::lay_out(const NormalEquations& equations, const Blocks& candidates) {
  place_of_block_.resize(equations.blocks());
  variables_.clear();
  for (const Index block : candidates) {
    place_of_block_[block] = static_cast<Index>(variables_.size());
    for (Index j = equations.starts[block]; j < equations.starts[block + 1]; ++j) variables_.push_back(j);
  }
  inverse_.resize(triangle(variables_.size()));
  coefficients_.resize(variables_.size());
  return variables_;
}

std::optional<std::size_t> FullFit::compute(const NormalEquations& equations, const Elimination& elimination,
                                            const Blocks& candidates) {
  const std::vector<Index>& variables = lay_out(equations, candidates);
  const std::size_t order = variables.size();
  const auto owner = [&](std::size_t place) {
    return std::ranges::upper_bound(candidates, place, {},
                                    [&](Index block) { return place_of_block_[block]; }) -
           candidates.begin() - 1;
  };
  Vector inverse = elimination.hessian_on(variables);
  if (const std::size_t rank = invert_positive(inverse, order, 1 / largest_inflation); rank < order)
    return owner(rank);
  Vector slopes(order);
  double trace = 0;
  for (std::size_t i = 0; i < order; ++i) {
    if (!(inverse[i * order + i] < largest_inflation)) return owner(i);
    trace += inverse[i * order + i];
    slopes[i] = elimination.slopes()[variables[i]];
  }
  for (std::size_t i = 0; i < order; ++i) {
    const std::span<const double> row(&inverse[i * order], order);
    coefficients_[i] = dot(row, slopes);
    std::ranges::copy(row.first(i + 1), inverse_.begin() + triangle(i));
  }
  value_ =
      elimination.value() - dot(coefficients_, slopes) / 2 - rounding_per_inflation * trace * equations.loss;
  return std::nullopt;
}

void FullFit::assign(const NormalEquations& equations, const FullFit& other, const Blocks& candidates) {
  lay_out(equations, candidates);
  // The variables' numbers give way to their places in the other fit.
  std::vector<Index>& places = variables_;
  auto next = places.begin();
  for (const Index block : candidates) {
    for (Index j = 0; j < equations.width(block); ++j) *next++ = other.place_of_block_[block] + j;
  }
  double* entry = inverse_.data();
  for (std::size_t i = 0; i < places.size(); ++i) {
    coefficients_[i] = other.coefficients_[places[i]];
    for (std::size_t j = 0; j <= i; ++j)
      *entry++ = other.inverse_[triangle(std::max(places[i], places[j])) + std::min(places[i], places[j])];
  }
  value_ = other.value_;
}

void FullFit::exclude_last(std::size_t width) {
  for (; width > 0; --width) {
    const std::size_t order = coefficients_.size();
    value_ += coefficients_.back() * coefficients_.back() / (2 * inverse_[triangle(order) - 1]);
    sweep_out(inverse_.data(), coefficients_.data(), order);
    coefficients_.pop_back();
  }
}

double FullFit::removal_cost(const NormalEquations& equations, Index block) const {
  double cost = 0;
  for (std::size_t i = place_of_block_[block]; i < place_of_block_[block] + equations.width(block); ++i)
    cost = std::max(cost, coefficients_[i] * coefficients_[i] / (2 * inverse_[triangle(i + 1) - 1]));
  return cost;
}

}  // namespace foursplit::detail::regression
