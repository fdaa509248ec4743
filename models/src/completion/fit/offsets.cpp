#include "completion/fit/offsets.hpp"

#include <functional>
#include <limits>
#include <numeric>
#include <utility>

#include "completion/algebra/small.hpp"

namespace foursplit::detail::completion {
namespace {

template <class Real>
void recenter_side(const LowRankProblem<Real>& problem, const Penalties& penalties, std::size_t side,
                   Solution<Real>& solution) {
  Block<Real>& own = solution.factors[side];
  const Block<Real>& other = solution.factors[1 - side];
  std::vector<Real>& offsets = solution.offsets[1 - side];
  const std::vector<Real>& weights = problem.weights[side];
  const Block<Real> pull = sum_rows<Real>(other, offsets);
  const Block<Real> center = sum_rows<Real>(own, weights);
  const double total_weight = std::accumulate(weights.begin(), weights.end(), 0.0);
  Small system = cross(other, other);
  std::vector<double> best(solution.rank());
  const double ratio = penalties.lambda / penalties.offset_ridge;
  for (std::size_t k = 0; k < best.size(); ++k) {
    system[k][k] += ratio * total_weight + 1e3 * std::numeric_limits<Real>::epsilon() * system[k][k];
    best[k] = pull[0][k] - ratio * center[0][k];
  }
  solve_positive(std::move(system), best);
  Block<Real> shift(1, best.size());
  std::copy(best.begin(), best.end(), shift[0]);
  add_row_products<Real>(offsets, -1, other, shift);
  parallel_blocks(own.rows(), own.rows_per_task(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      std::transform(own[i], own[i] + own.stride(), shift[0], own[i], std::plus());
  });
}

/// Moving a constant from the rows to the columns changes only the penalty, which alternation hardly sees.
template <class Real>
void share_constant(Both<std::vector<Real>>& offsets) {
  auto& [rows, columns] = offsets;
  const double surplus =
      std::accumulate(rows.begin(), rows.end(), 0.0) - std::accumulate(columns.begin(), columns.end(), 0.0);
  const auto shift = static_cast<Real>(surplus / static_cast<double>(rows.size() + columns.size()));
  for (Real& offset : rows) offset -= shift;
  for (Real& offset : columns) offset += shift;
}

}  // namespace

template <class Real>
void recenter(const LowRankProblem<Real>& problem, const Penalties& penalties, Solution<Real>& solution) {
  for (const std::size_t side : {by_row, by_column}) recenter_side(problem, penalties, side, solution);
  share_constant(solution.offsets);
}

void fit_offsets(const LowRankProblem<float>& problem, double ridge, double tolerance,
                 Solution<float>& solution) {
  const auto update = [&](std::size_t side) {
    const Lines& lines = problem.observed[side];
    const std::vector<float>& others = solution.offsets[1 - side];
    const float* weights = unless_ones(problem.entry_weights[side]);
    return problem.observed.sum_over_lines(side, [&](std::size_t begin, std::size_t end) {
      double moved = 0;
      for (std::size_t i = begin; i < end; ++i) {
        double sum = 0;
        double count = 0;
        for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; ++e) {
          const double weight = weights != nullptr ? weights[e] : 1;
          sum += weight * (problem.targets[side][e] - others[lines.others[e]]);
          count += weight;
        }

        const auto best = static_cast<float>(count > 0 ? sum / (count + ridge) : 0);
        const double change = best - std::exchange(solution.offsets[side][i], best);
        moved += count * change * change;
      }
      return moved;
    });
  };
  for (int round = 0; round < 50; ++round) {
    share_constant(solution.offsets);
    const double moved_rows = update(by_row);
    if (moved_rows + update(by_column) <= tolerance * tolerance * problem.observed.entries()) return;
  }
}

template void recenter(const LowRankProblem<float>&, const Penalties&, Solution<float>&);
template void recenter(const LowRankProblem<double>&, const Penalties&, Solution<double>&);

}  // namespace foursplit::detail::completion
