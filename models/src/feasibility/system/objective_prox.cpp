#include "feasibility/system/objective_prox.hpp"

#include <algorithm>

#include "linalg/cholesky.hpp"
#include "linalg/products.hpp"
#include "linalg/small_matrix.hpp"

namespace foursplit::detail::feasibility {

ObjectiveProx::ObjectiveProx(Consensus consensus, const Objective& objective, double alpha,
                             std::size_t point_size, std::size_t variables)
    : consensus_(std::move(consensus)), cost_(objective.cost), alpha_(alpha), shifts_(point_size) {
  for (std::size_t j = 0; j < point_size; ++j) shifts_[j] = -alpha * objective.slope(j);
  if (cost_ != nullptr && !cost_->targets().empty()) factor(variables);
}

void ObjectiveProx::factor(std::size_t variables) {
  const std::size_t n = shifts_.size();
  const std::size_t rank = cost_->targets().size();
  Vector origin(variables, 0.0);
  consensus_.project(origin);
  responses_.assign(rank * variables, 0.0);
  for (std::size_t k = 0; k < rank; ++k) {
    const In row = cost_->factor().subspan(k * n, n);
    const Out response = Out(responses_).subspan(k * variables, variables);
    // The push is far longer than the origin's projection, so that subtracting that loses no digits.
    const double scale = (norm(origin) > 0 ? 1e6 * norm(origin) : 1) / norm(row);
    combine(response.first(n), scale, row, 0, row);
    consensus_.project(response);
    combine(response, 1 / scale, response, -1 / scale, origin);
  }
  misses_.resize(rank);
  Vector product(rank * rank);
  multiply("TN", rank, rank, n, cost_->factor().data(), responses_.data(), product.data(), variables);
  // Only rounding can make the matrix indefinite, and a slightly shorter step mends that.
  for (double ridge = 1 / alpha_; std::isfinite(ridge); ridge *= 2) {
    cholesky_ = product;
    for (std::size_t k = 0; k < rank; ++k) cholesky_[k * rank + k] += ridge;
    if (cholesky({cholesky_.data(), rank}) || !(ridge > 0)) break;
  }
}

void ObjectiveProx::apply(Out sums) {
  const std::size_t n = shifts_.size();
  combine(sums.first(n), 1, sums.first(n), 1, shifts_);
  consensus_.project(sums);
  if (misses_.empty()) return;
  for (std::size_t k = 0; k < misses_.size(); ++k) {
    misses_[k] = cost_->targets()[k] - dot(cost_->factor().subspan(k * n, n), sums.first(n));
  }
  cholesky_solve({cholesky_.data(), misses_.size()}, misses_);
  add_rows(sums, responses_.data(), misses_);
}

}  // namespace foursplit::detail::feasibility
