#include "completion/fit/gradient.hpp"

#include <cmath>
#include <numeric>

namespace foursplit::detail::completion {
namespace {

template <class Real>
struct Misfit {
  Real weight;
  Real error;
};

struct Totals {
  double loss = 0;
  double slope = 0;
};

/// Writes the derivative at each of the pattern's entries, from misfit(position, column, entry).
template <class Real, class Function>
Totals differentiate(const Solution<Real>& solution, const Pattern& pattern, Sparse<Real>& part,
                     const Function& misfit) {
  const Lines& lines = pattern[by_row];
  Buffer<Real>& values = part.values[by_row];
  part.pattern = &pattern;
  sample(solution.factors, pattern, values);
  std::vector<double> slopes(lines.size());
  const double loss = pattern.sum_over_lines(by_row, [&](std::size_t begin, std::size_t end) {
    double squares = 0;
    double slope = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const Real row_offset = solution.offsets[by_row][i];
      for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; ++e) {
        const Index j = lines.others[e];
        const Real entry = values[e] + row_offset + solution.offsets[by_column][j];
        const auto [weight, error] = misfit(e, j, entry);
        const double derivative = values[e] = weight * error;
        squares += derivative * error;
        slope -= derivative * (entry - error);
      }
    }
    slopes[begin] = slope;
    return squares / 2;
  });
  return {loss, std::accumulate(slopes.begin(), slopes.end(), 0.0)};
}

}  // namespace

template <class Real>
void Gradient<Real>::evaluate(const LowRankProblem<Real>& problem, const Penalties& penalties,
                              const Solution<Real>& solution) {
  point_ = {};
  Both<std::vector<double>> sums = {std::vector<double>(problem.shape()[0]),
                                    std::vector<double>(problem.shape()[1])};
  const Real* targets = unless_ones(problem.targets[by_row]);
  const Real* weights = unless_ones(problem.entry_weights[by_row]);
  const Totals data =
      differentiate(solution, problem.observed, observed_, [&](std::size_t e, Index, Real entry) {
        return Misfit<Real>{weights != nullptr ? weights[e] : 1,
                            entry - (targets != nullptr ? targets[e] : 1)};
      });
  finish(problem, observed_, sums);
  loss_ = data.loss;
  dual_slope_ = data.slope;

  if (problem.penalized.entries() > 0) {
    const Totals bounds =
        differentiate(solution, problem.penalized, penalized_, [&](std::size_t, Index j, Real entry) {
          return Misfit<Real>{static_cast<Real>(penalties.bounds_weight), problem.excess(entry, j)};
        });
    finish(problem, penalized_, sums);
    loss_ += bounds.loss;
    dual_slope_ += bounds.slope;
  }

  if (penalties.unobserved_weight > 0) {
    const auto& [left, right] = solution.factors;
    loss_ += penalties.unobserved_weight / 2 * inner(cross(left, left), cross(right, right));
    unobserved_ = solution.factors;
    scale_lines(unobserved_, problem.inverse_roots);
    point_.terms.push_back({penalties.unobserved_weight, &unobserved_});
  }

  dual_curvature_ = loss_;
  offset_penalty_ = 0;
  if (!problem.form.offsets) return;
  for (const std::size_t side : {by_row, by_column}) {
    for (const double offset : solution.offsets[side])
      offset_penalty_ += penalties.offset_ridge / 2 * offset * offset;
    for (const double sum : sums[side]) dual_curvature_ += sum * sum / (2 * penalties.offset_ridge);
  }
}

/// Adds the derivatives to their lines' sums, and takes them to the variable Y.
template <class Real>
void Gradient<Real>::finish(const LowRankProblem<Real>& problem, Sparse<Real>& part,
                            Both<std::vector<double>>& sums) {
  const Pattern& pattern = *part.pattern;
  pattern.transpose(part.values[by_row], part.values[by_column]);
  for (const std::size_t side : {by_row, by_column}) {
    const Lines& lines = pattern[side];
    Real* values = part.values[side].data();
    const Real* other_scales = problem.inverse_roots[1 - side].data();
    pattern.for_lines(side, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const Real scale = problem.inverse_roots[side][i];
        double sum = 0;
        for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; ++e) {
          sum += values[e];
          values[e] *= scale * other_scales[lines.others[e]];
        }
        sums[side][i] += sum;
      }
    });
  }
  point_.terms.push_back({1, &part});
}

template <class Real>
double Gradient<Real>::dual_value(double largest_multiple) const {
  if (!(dual_curvature_ > 0)) return 0;
  const double multiple = std::clamp(dual_slope_ / (2 * dual_curvature_), 0.0, largest_multiple);
  return multiple * (dual_slope_ - multiple * dual_curvature_);
}

template <class Real>
double Gradient<Real>::multiple_for(double wanted) const {
  return 2 * wanted / (dual_slope_ + std::sqrt(dual_slope_ * dual_slope_ - 4 * dual_curvature_ * wanted));
}

template class Gradient<float>;
template class Gradient<double>;

}  // namespace foursplit::detail::completion
