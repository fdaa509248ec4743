#include "completion/averaging/line_vectors.hpp"

#include <numeric>

#include "completion/algebra/spectrum.hpp"

namespace foursplit::detail::completion {

Block<float> line_vectors(const Solution<float>& solution, std::size_t side, std::size_t rank) {
  Block<float> vectors(solution.factors[side], rank + 1);
  for (std::size_t i = 0; i < vectors.rows(); ++i) vectors[i][rank] = solution.offsets[side][i];
  return vectors;
}

void set_lines(Solution<float>& solution, std::size_t side, const Block<float>& vectors, float scale) {
  const std::size_t rank = vectors.columns() - 1;
  Block<float>& factors = solution.factors[side] = Block<float>(vectors.rows(), rank);
  solution.offsets[side].resize(vectors.rows());
  for (std::size_t i = 0; i < vectors.rows(); ++i) {
    for (std::size_t k = 0; k < rank; ++k) factors[i][k] = scale * vectors[i][k];
    solution.offsets[side][i] = scale * vectors[i][rank];
  }
}

void move_origin(Solution<float>& solution, std::size_t side, std::span<const float> weights) {
  Block<float>& factors = solution.factors[side];
  const Block<float> origin = sum_rows(factors, weights);
  const auto offset =
      static_cast<float>(precise_dot(weights.data(), solution.offsets[side].data(), weights.size()));
  for (std::size_t i = 0; i < factors.rows(); ++i) {
    for (std::size_t k = 0; k < factors.columns(); ++k) factors[i][k] -= origin[0][k];
    solution.offsets[side][i] -= offset;
  }
  add_row_products<float>(solution.offsets[1 - side], 1, solution.factors[1 - side], origin);
  for (float& other : solution.offsets[1 - side]) other += offset;
}

std::vector<double> keep_largest(Solution<float>& solution, const LowRankProblem<float>& problem,
                                 std::size_t rank, double least) {
  LowRank<float>& factors = solution.factors;
  if (solution.rank() == 0) return {};
  scale_lines(factors, problem.roots);
  Shrunk<float> shrunk =
      shrink_singular_values<float>({{{1, &factors}}}, factors[by_row], factors[by_column], 0, rank);
  std::erase_if(shrunk.values, [&](double value) { return value < least; });
  for (const std::size_t side : {by_row, by_column})
    factors[side] = Block<float>(shrunk.factors[side], shrunk.values.size());
  scale_lines(factors, problem.inverse_roots);
  return shrunk.values;
}

void RunningMean::add(Solution<float> solution, double weight) {
  // What offsets can hold is averaged exactly, and takes up no rank.
  for (const std::size_t side : {by_row, by_column}) {
    if (!problem_.form.offsets) break;
    std::vector<float> shares = problem_.weights[side];
    const auto total = static_cast<float>(std::accumulate(shares.begin(), shares.end(), 0.0));
    for (float& share : shares) share /= total;
    move_origin(solution, side, shares);
  }
  scale_lines(solution.factors, problem_.roots);
  weight_ += weight;
  const double share = weight / weight_;
  if (share == 1) {
    mean_ = std::move(solution);
    return;
  }
  for (const std::size_t side : {by_row, by_column}) {
    std::vector<float>& offsets = mean_.offsets[side];
    for (std::size_t i = 0; i < offsets.size(); ++i)
      offsets[i] += static_cast<float>(share) * (solution.offsets[side][i] - offsets[i]);
  }
  // One step of subspace iteration from the mean so far is enough, since the sum is near it.
  const auto [rows, columns] = problem_.shape();
  const Point<float> sum{{{1 - share, &mean_.factors}, {share, &solution.factors}}};
  const Block<float>& near = (mean_.rank() == solution.rank() ? mean_ : solution).factors[by_row];
  mean_.factors = shrink_singular_values(sum, Block<float>(rows, 0), multiply(sum, by_column, columns, near),
                                         0, solution.rank())
                      .factors;
}

Solution<float> RunningMean::finish() && {
  scale_lines(mean_.factors, problem_.inverse_roots);
  return std::move(mean_);
}

}  // namespace foursplit::detail::completion
