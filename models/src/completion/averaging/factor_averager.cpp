#include <cmath>
#include <numeric>

#include "completion/averaging/averager.hpp"
#include "completion/averaging/factor_sampler.hpp"
#include "completion/averaging/line_vectors.hpp"
#include "completion/averaging/mixture_sampler.hpp"
#include "completion/averaging/policy.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::factors;

/// The same share for each line in the tenth with the fewest entries, which are most like one with none.
std::vector<float> shortest_lines(const Lines& lines) {
  constexpr std::size_t least_lines = 30;
  std::vector<std::size_t> counts(lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) counts[i] = lines.count(i);
  const auto last = counts.begin() + static_cast<std::ptrdiff_t>(std::min(
                                         counts.size() - 1, std::max(least_lines, counts.size() / 10)));
  std::ranges::nth_element(counts, last);
  const auto total =
      static_cast<float>(std::ranges::count_if(counts, [&](std::size_t count) { return count <= *last; }));
  std::vector<float> shares(lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) shares[i] = lines.count(i) <= *last ? 1 / total : 0;
  return shares;
}

/// An unknown id has a factor and an offset of 0, so those are made the likeliest ones.
void center_on_new_lines(Average& average, const LowRankProblem<float>& problem) {
  Solution<float>& solution = average.solution;
  const std::vector<float> new_row = shortest_lines(problem.observed[by_row]);
  move_origin(solution, by_column, shortest_lines(problem.observed[by_column]));
  // What the new column has in common with the new row belongs to the mean.
  average.shift = precise_dot(new_row.data(), solution.offsets[by_row].data(), new_row.size());
  for (float& offset : solution.offsets[by_row]) offset -= static_cast<float>(average.shift);
  move_origin(solution, by_row, new_row);
}

FactorSampler make_sampler(const Setup& setup, const Both<LineFeatures>& features,
                           const LowRankProblem<float>& problem, Solution<float> start,
                           double error_variance) {
  const Both<std::size_t> shape = problem.shape();
  const bool table = is_table(setup);
  const bool is_rich =
      2 * start.rank() > small_rank &&
      problem.observed.entries() >= least_entries_per_line * (shape[by_row] + shape[by_column]);
  const std::size_t wanted = setup.settings.rank_is_chosen ? most_chosen_rank
                             : is_rich                     ? large_rank
                                                           : small_rank;
  const std::size_t rank = std::min({wanted, setup.settings.max_rank, shape[by_row], shape[by_column]});
  keep_largest(start, problem, rank);
  Both<Block<float>> covariates;
  for (const std::size_t side : {by_row, by_column}) {
    std::vector<Block<float>> parts;
    const std::size_t patterns = std::min(patterns_per_rank * rank, shape[side] / lines_per_pattern);
    if (!table) parts.push_back(pattern_features(problem.observed, side, patterns, setup.settings.seed));
    if (features[side].count > 0) parts.push_back(dense_features(features[side], setup.settings.seed));
    covariates[side] = join_covariates(shape[side], parts);
  }
  const Both<double> shapes =
      table ? Both<double>{0, table_weight_shape} : Both<double>{weight_shape, weight_shape};
  return {start,
          problem,
          std::move(covariates),
          {rank, setup.form.offsets, shapes, error_variance, setup.settings.seed}};
}

class FactorAverager final : public Averager {
 public:
  FactorAverager(const Setup& setup, bool has_mixtures, FactorSampler sampler)
      : setup_(setup), has_mixtures_(has_mixtures), sampler_(std::move(sampler)) {}

  Average try_out(const LowRankProblem<float>& problem, const Monitor& monitor) override {
    RunningMean mean(problem);
    const std::int64_t done = sampler_->run(problem, trial_burn_in, trial_sweeps, mean, monitor);
    return {std::move(mean).finish(), sampler_->variances(), done};
  }

  std::int64_t default_sweeps() const override { return sweeps; }

  Average finish(const LowRankProblem<float>& problem, Solution<float> trial, std::int64_t count,
                 const Monitor& monitor) override {
    RunningMean mean(problem);
    mean.add(std::move(trial), trial_weight);
    count = sampler_->run(problem, burn_in, count, mean, monitor);
    Average average{std::move(mean).finish(), sampler_->variances(), count};
    sampler_.reset();

    Solution<float>& solution = average.solution;
    const std::vector<float>& variances = average.variances[by_column];
    // The quietest column tells which directions matter.
    const double noise = is_table(setup_) ? std::ranges::min(variances)
                                          : std::reduce(variances.begin(), variances.end(), 0.0) /
                                                static_cast<double>(variances.size());
    const auto cells = static_cast<double>(problem.shape()[by_row] * problem.shape()[by_column]);
    average.singular_values =
        keep_largest(solution, problem, solution.rank(), least_direction * std::sqrt(noise * cells));
    if (setup_.form.offsets && !setup_.is_grid) center_on_new_lines(average, problem);
    if (solution.rank() > 0 || setup_.form.offsets) learn_prior(average, problem, monitor);
    return average;
  }

 private:
  /// The sampler's own prior is in other coordinates than the average, and needs covariates that a new row
  /// lacks.
  void learn_prior(Average& average, const LowRankProblem<float>& problem, const Monitor& monitor) const {
    using policy::mixtures::later_sweeps;
    Solution<float>& solution = average.solution;
    const auto [rows, columns] = problem.shape();
    const bool offsets = setup_.form.offsets;
    const std::size_t order = solution.rank() + (offsets ? 1 : 0);
    std::vector<float> precisions(columns);
    for (std::size_t j = 0; j < columns; ++j) {
      // A column's own factor is uncertain too.
      const double doubt =
          static_cast<double>(order) / static_cast<double>(order + problem.observed[by_column].count(j));
      precisions[j] = static_cast<float>(1 / (average.variances[by_column][j] * (1 + doubt)));
    }
    const std::uint64_t seed = setup_.settings.seed;
    MixtureSampler mixtures(
        solution, std::move(precisions),
        has_mixtures_ ? table_mixtures(rows, order, offsets, seed) : one_gaussian(offsets, seed));
    mixtures.learn(problem, average.shift, later_sweeps, later_sweeps, monitor);
    average.prior = mixtures.prior();
    if (!has_mixtures_) return;
    const Solution<float> expected = mixtures.expect(problem);
    const auto blend = [](float& own, float theirs) {
      own = std::lerp(own, theirs, static_cast<float>(policy::mixtures::share));
    };
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t k = 0; k < solution.rank(); ++k)
        blend(solution.factors[by_row][i][k], expected.factors[by_row][i][k]);
      blend(solution.offsets[by_row][i], expected.offsets[by_row][i]);
    }
  }

  const Setup& setup_;
  bool has_mixtures_;
  std::optional<FactorSampler> sampler_;
};

}  // namespace

std::unique_ptr<Averager> make_factor_averager(const Setup& setup, const Both<LineFeatures>& features,
                                               const LowRankProblem<float>& problem, Solution<float> start,
                                               double error_variance) {
  return std::make_unique<FactorAverager>(
      setup, is_table(setup) && features[by_row].count == 0,
      make_sampler(setup, features, problem, std::move(start), error_variance));
}

}  // namespace foursplit::detail::completion
