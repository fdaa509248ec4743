#include <cmath>
#include <numeric>

#include "completion/algebra/small.hpp"
#include "completion/averaging/averager.hpp"
#include "completion/averaging/line_vectors.hpp"
#include "completion/averaging/mixture_sampler.hpp"
#include "completion/averaging/policy.hpp"

namespace foursplit::detail::completion {
namespace {

MixtureSampler make_sampler(const Setup& setup, const LowRankProblem<float>& problem,
                            const Solution<float>& start) {
  const std::size_t rows = problem.shape()[by_row];
  const std::size_t columns = problem.shape()[by_column];
  const Lines& lines = problem.observed[by_column];
  Solution<float> cells(problem.shape());
  cells.factors = {Block<float>(rows, columns), Block<float>(columns, columns)};
  std::vector<float> precisions;
  for (std::size_t j = 0; j < columns; ++j) {
    const std::span values(problem.targets[by_column].data() + lines.starts[j], lines.count(j));
    const auto count = static_cast<double>(std::max<std::size_t>(values.size(), 1));
    const double mean = setup.form.offsets ? std::accumulate(values.begin(), values.end(), 0.0) / count : 0;
    double variance = 0;
    for (const float value : values) variance += (value - mean) * (value - mean) / count;
    variance = std::max(variance, policy::mixtures::least_variance * policy::mixtures::least_variance);
    const double deviation = std::sqrt(variance);
    cells.offsets[by_column][j] = static_cast<float>(mean);
    cells.factors[by_column][j][j] = static_cast<float>(deviation);
    const auto set = [&](std::size_t i, double value) {
      cells.factors[by_row][i][j] = static_cast<float>((value - mean) / deviation);
    };
    for (std::size_t i = 0; i < rows; ++i)
      set(i, std::clamp(start.entry(i, j), mean - 3 * deviation, mean + 3 * deviation));
    for (std::size_t t = 0; t < values.size(); ++t) set(lines[j][t], values[t]);
    const double noise = is_indicator(setup.categories, j) ? policy::mixtures::indicator_noise
                                                           : policy::mixtures::number_noise;
    precisions.push_back(static_cast<float>(1 / (noise * variance)));
  }
  return {cells, std::move(precisions), table_mixtures(rows, columns, false, setup.settings.seed)};
}

/// Turns the cells into principal components, so that like columns have like factors. The prior keeps its own
/// basis, in which single precision loses least.
void turn_to_components(Average& average) {
  LowRank<float>& factors = average.solution.factors;
  const std::size_t order = average.solution.rank();
  const Eigensystem eigen = eigensystem(cross(factors[by_row], factors[by_row]));
  Both<Small> turns = {eigen.vectors, eigen.vectors};
  average.prior.basis.resize(order * order);
  for (std::size_t k = 0; k < order; ++k) {
    const double root =
        std::pow(std::max(eigen.values[k], policy::mixtures::least_variance * (1 + eigen.values[0])), 0.25);
    for (std::size_t j = 0; j < order; ++j) {
      turns[by_row][j][k] /= root;
      turns[by_column][j][k] *= root;
      average.prior.basis[k * order + j] = turns[by_row][j][k];
    }
  }
  for (const std::size_t side : {by_row, by_column}) factors[side] = multiply(factors[side], turns[side]);
}

class TableAverager final : public Averager {
 public:
  explicit TableAverager(MixtureSampler sampler) : sampler_(std::move(sampler)) {}

  Average try_out(const LowRankProblem<float>& problem, const Monitor& monitor) override {
    sampler_.learn(problem, 0, policy::mixtures::trial_burn_in, policy::mixtures::trial_sweeps, monitor);
    return {sampler_.expect(problem)};
  }

  std::int64_t default_sweeps() const override { return policy::mixtures::sweeps; }

  Average finish(const LowRankProblem<float>& problem, Solution<float> /*trial*/, std::int64_t count,
                 const Monitor& monitor) override {
    count = sampler_.learn(problem, 0, policy::mixtures::burn_in, count, monitor);
    Average average{.solution = sampler_.expect(problem), .sweeps = count, .prior = sampler_.prior()};
    turn_to_components(average);
    Solution<float> copy = average.solution;
    average.singular_values = keep_largest(copy, problem, copy.rank());
    average.singular_values.resize(average.solution.rank());
    return average;
  }

 private:
  MixtureSampler sampler_;
};

}  // namespace

bool is_table(const Setup& setup) {
  const Observations& data = setup.data;
  return setup.is_grid &&
         static_cast<double>(data.rows.entries()) >=
             policy::mixtures::least_density * static_cast<double>(data.rows.size() * data.columns);
}

std::unique_ptr<Averager> make_table_averager(const Setup& setup, const LowRankProblem<float>& problem,
                                              const Solution<float>& start) {
  return std::make_unique<TableAverager>(make_sampler(setup, problem, start));
}

}  // namespace foursplit::detail::completion
