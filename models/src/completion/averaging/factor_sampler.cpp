#include "completion/averaging/factor_sampler.hpp"

#include <numeric>

#include "completion/averaging/line_batch.hpp"
#include "completion/averaging/policy.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::factors;

SortedLines sort_side(const LowRankProblem<float>& problem, std::size_t side) {
  return {problem.observed[side], problem.targets[side].data(), unless_ones(problem.entry_weights[side])};
}

}  // namespace

FactorSampler::FactorSampler(const Solution<float>& start, const LowRankProblem<float>& problem,
                             Both<Block<float>> covariates, const SamplerSettings& settings)
    : settings_(settings),
      sides_{start_side(start, problem.observed[by_row], by_row, std::move(covariates[by_row])),
             start_side(start, problem.observed[by_column], by_column, std::move(covariates[by_column]))},
      random_(settings.seed),
      precision_(1 / std::max(settings.noise_variance, least_noise_variance)) {}

/// The convex fit shrinks short lines to almost nothing, so the long ones tell the prior's variances.
FactorSampler::Side FactorSampler::start_side(const Solution<float>& start, const Lines& lines,
                                              std::size_t side, Block<float> covariates) const {
  Block<float> vectors = line_vectors(start, side, settings_.rank);
  std::vector<double> variances(
      settings_.rank + (settings_.offsets ? 1 : 0),
      first_variance * std::sqrt(std::max(settings_.noise_variance, least_noise_variance)));
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const double share =
        static_cast<double>(lines.count(i)) / static_cast<double>(std::max<std::size_t>(lines.entries(), 1));
    for (std::size_t k = 0; k < variances.size(); ++k) variances[k] += share * vectors[i][k] * vectors[i][k];
  }
  return {std::move(vectors), SidePrior(std::move(covariates), variances),
          std::vector<float>(lines.size(), 1)};
}

/// Returns the entries' squared errors, weighted by all but τ.
double FactorSampler::draw_lines(const SortedLines& lines, std::size_t side, bool starts_sums) {
  Side& own = sides_[side];
  const OtherSide other{sides_[1 - side].vectors, sides_[1 - side].weights};
  const Block<float>& precision = own.prior.precision();
  const Block<float> pulls = own.prior.pulls();
  const std::size_t order = precision.rows();
  const std::uint64_t seed = mix(settings_.seed, 2 * sweeps_ + side);
  const double shape = sweeps_ >= even_sweeps ? settings_.weight_shapes[side] : 0;
  // Overrelaxation (Adler, 1981) keeps the posterior, and crosses it in fewer sweeps. The start is no draw.
  const float back = sweeps_ > 0 ? static_cast<float>(reflection) : 0;
  const float fresh = std::sqrt(1 - back * back);
  std::vector<float> errors(own.weights.size());
  lines.for_runs([&](std::span<const Index> run) {
    vectorized<float>([&]<class S>(S) {
      LineBatch<S> batch(lines, other, order);
      Block<float> work = batch.make_work(6);
      auto *pull = S::packs(work[0]), *mean = S::packs(work[1]), *before = S::packs(work[2]),
           *drawn = S::packs(work[3]);
      float* numbers = work[4];  // One for each lane.
      while (!run.empty()) {
        run = batch.take(run);
        const std::span<const Index> taken = batch.lines();
        for (std::size_t l = 0; l < taken.size(); ++l)
          numbers[l] = static_cast<float>(precision_) * own.weights[taken[l]];
        batch.load(pulls, pull);
        batch.factorize(*S::packs(numbers), precision[0], precision.stride(), pull);
        batch.solve(mean);
        batch.load(own.vectors, before);
        batch.fill_normal(seed, work[5], order + 1);
        batch.spread(S::packs(work[5]));
        for (std::size_t k = 0; k < order; ++k)
          drawn[k] = mean[k] + back * (mean[k] - before[k]) + fresh * S::packs(work[5])[k];
        batch.store(drawn, 0, own.vectors);
        batch.store(mean, starts_sums ? 0 : 1, own.mean_sums);
        batch.squared_errors(drawn, *S::packs(numbers));
        for (std::size_t l = 0; l < taken.size(); ++l) {
          const Index i = taken[l];
          const double squares = std::max(numbers[l], 0.0F);
          if (shape > 0) {
            const double weight =
                gamma_variate(shape + static_cast<double>(lines.lines.count(i)) / 2,
                              shape + precision_ * squares / 2, work[5][order * S::lanes + l]);
            own.weights[i] = static_cast<float>(std::min(weight, 1 / (least_noise_variance * precision_)));
          }
          errors[i] = static_cast<float>(squares) * own.weights[i];
        }
      }
    });
  });
  return std::accumulate(errors.begin(), errors.end(), 0.0);
}

void FactorSampler::sweep(const Both<SortedLines>& lines, bool starts_sums) {
  double errors = 0;
  for (const std::size_t side : {by_column, by_row}) {
    errors = draw_lines(lines[side], side, starts_sums);
    sides_[side].prior.draw(sides_[side].vectors, spare_scatter / std::sqrt(precision_), random_);
  }
  const auto entries = static_cast<double>(lines[by_row].lines.entries());
  precision_ = std::min(gamma_variate(1 + entries / 2, least_noise_variance + errors / 2, random_.normal()),
                        1 / least_noise_variance);
  ++sweeps_;
}

std::int64_t FactorSampler::run(const LowRankProblem<float>& problem, std::int64_t left_out,
                                std::int64_t count, RunningMean& mean, const Monitor& monitor) {
  const Both<SortedLines> lines = {sort_side(problem, by_row), sort_side(problem, by_column)};
  for (Side& side : sides_) {
    side.mean_sums = Block<float>(side.vectors.rows(), side.vectors.columns());
    side.weight_sums.assign(side.vectors.rows(), 0);
  }
  for (std::int64_t done = 0; done < left_out && !monitor.stop_reason(); ++done) sweep(lines, true);
  averaged_ = 0;
  for (std::int64_t in_batch = 0; averaged_ < count;) {
    monitor.progress("averaging", static_cast<double>(averaged_) / static_cast<double>(count));
    sweep(lines, in_batch++ == 0);
    for (const std::size_t side : {by_row, by_column}) {
      const auto scale = static_cast<float>(side == by_column ? precision_ : 1);
      for (std::size_t i = 0; i < sides_[side].weights.size(); ++i)
        sides_[side].weight_sums[i] += scale * sides_[side].weights[i];
    }
    if (++averaged_ < count && monitor.stop_reason()) count = averaged_;
    if (in_batch < batch && averaged_ < count) continue;
    // Over a few sweeps the factors hardly turn, so their means may be multiplied.
    Solution<float> product;
    for (const std::size_t side : {by_row, by_column})
      set_lines(product, side, sides_[side].mean_sums, 1 / static_cast<float>(in_batch));
    mean.add(std::move(product), static_cast<double>(std::exchange(in_batch, 0)));
  }
  for (Side& side : sides_) side.mean_sums = {};
  return averaged_;
}

Both<std::vector<float>> FactorSampler::variances() const {
  Both<std::vector<float>> result;
  for (const std::size_t side : {by_row, by_column}) {
    for (const float sum : sides_[side].weight_sums)
      result[side].push_back(static_cast<float>(averaged_) / sum);
  }
  return result;
}

}  // namespace foursplit::detail::completion
