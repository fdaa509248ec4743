#include "completion/fit/curvature.hpp"

#include "completion/algebra/prefetch.hpp"
#include "completion/algebra/simd.hpp"

namespace foursplit::detail::completion {
namespace {

/// Adds factor · Σ weight · (u v)² over the pattern to each pair's total. Without weights they are 1.
template <class Real>
void add_squares(std::vector<double>& totals, double factor, const Pattern& pattern, const Real* weights,
                 const LowRank<Real>& factors) {
  const Lines& lines = pattern[by_row];
  const auto& [left, right] = factors;
  Block<Real> sums(left.rows(), left.columns());
  pattern.for_lines(by_row, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      for (std::size_t i = begin; i < end; ++i) {
        prefetch_next_line(lines, i, right);
        for (std::size_t p = 0; p < left.stride() / S::lanes; ++p) {
          typename S::Pack sum{};
          for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; ++e) {
            const typename S::Pack& value = S::packs(right[lines.others[e]])[p];
            sum += value * value * (weights != nullptr ? weights[e] : 1);
          }
          S::packs(sums[i])[p] = sum * S::packs(left[i])[p];
        }
      }
    });
  });
  const std::vector<double> products = column_products(sums, left);
  for (std::size_t k = 0; k < totals.size(); ++k) totals[k] += factor * products[k];
}

}  // namespace

template <class Real>
std::vector<double> curvatures(const LowRankProblem<Real>& problem, const Penalties& penalties,
                               const LowRank<Real>& factors) {
  const auto& [left, right] = factors;
  std::vector<double> totals(left.columns());
  if (penalties.unobserved_weight > 0) {
    totals = column_products(left, left);
    const std::vector<double> squares = column_products(right, right);
    for (std::size_t k = 0; k < totals.size(); ++k) totals[k] *= penalties.unobserved_weight * squares[k];
  }
  add_squares(totals, 1, problem.observed, unless_ones(problem.entry_weights[by_row]), factors);
  if (problem.penalized.entries() > 0) {
    add_squares<Real>(totals, penalties.bounds_weight, problem.penalized, nullptr, factors);
  }
  return totals;
}

template std::vector<double> curvatures(const LowRankProblem<float>&, const Penalties&,
                                        const LowRank<float>&);
template std::vector<double> curvatures(const LowRankProblem<double>&, const Penalties&,
                                        const LowRank<double>&);

}  // namespace foursplit::detail::completion
