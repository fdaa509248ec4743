#include "completion/averaging/mixture_sampler.hpp"

#include <cmath>

#include "completion/algebra/small.hpp"
#include "completion/averaging/line_vectors.hpp"
#include "completion/averaging/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {
namespace {

/// Gives each vector to the nearest of `count` random ones, as a component from `first` on.
std::vector<Index> split_at_random(const Block<float>& vectors, std::size_t first, std::size_t count,
                                   Random random) {
  std::vector<Index> components(vectors.rows());
  std::vector<double> least(vectors.rows(), std::numeric_limits<double>::infinity());
  for (std::size_t c = 0; c < count; ++c) {
    const float* center = vectors[random.below(vectors.rows())];
    const double half_square = precise_dot(center, center, vectors.columns()) / 2;
    for (std::size_t i = 0; i < vectors.rows(); ++i) {
      const double distance = half_square - precise_dot(center, vectors[i], vectors.columns());
      if (distance >= least[i]) continue;
      least[i] = distance;
      components[i] = static_cast<Index>(first + c);
    }
  }
  return components;
}

/// The sum of (x − mean)(x − mean)ᵀ in one sweep.
Small scatter_of(const Small& moments, double sweeps) {
  const std::size_t order = moments.rows() - 1;
  const double* sums = moments[order];
  Small scatter(order, order);
  for (std::size_t r = 0; r < order && sums[order] > 0; ++r) {
    for (std::size_t c = 0; c < order; ++c)
      scatter[r][c] = (moments[r][c] - sums[r] * sums[c] / sums[order]) / sweeps;
    scatter[r][r] += 1e-5 * moments[r][r] / sweeps;  // More than its rounding errors.
  }
  return scatter;
}

/// The covariance within the components, drawn a little towards its diagonal.
Small pool(std::span<const Small> scatters, double rows) {
  const std::size_t order = scatters[0].rows();
  const double imagined = policy::mixtures::diagonal_rows * static_cast<double>(order);
  Small pooled(order, order);
  for (std::size_t r = 0; r < order; ++r) {
    for (const Small& scatter : scatters) {
      for (std::size_t c = 0; c < order; ++c)
        pooled[r][c] += scatter[r][c] / (r == c ? rows : rows + imagined);
    }
    pooled[r][r] += policy::mixtures::least_variance;
  }
  return pooled;
}

}  // namespace

MixtureSettings one_gaussian(bool offsets, std::uint64_t seed) {
  return {{1}, offsets, static_cast<std::size_t>(policy::mixtures::least_rows), seed};
}

MixtureSettings table_mixtures(std::size_t rows, std::size_t order, bool offsets, std::uint64_t seed) {
  using namespace policy::mixtures;
  const auto cube = static_cast<double>(order * order * order);
  MixtureSettings settings{
      {}, offsets, static_cast<std::size_t>(std::clamp(work / cube, least_rows, most_rows)), seed};
  const double affordable = static_cast<double>(std::min(rows, settings.most_rows)) /
                            (rows_per_unknown * static_cast<double>(order + 5));
  for (std::size_t size = 1; size <= most_components; size *= 2) {
    settings.sizes.push_back(std::clamp<std::size_t>(static_cast<std::size_t>(affordable), 1, size));
  }
  return settings;
}

MixtureSampler::MixtureSampler(const Solution<float>& start, std::vector<float> column_precisions,
                               MixtureSettings settings)
    : settings_(std::move(settings)),
      order_(start.rank() + (settings_.offsets ? 1 : 0)),
      row_share_(static_cast<double>(settings_.most_rows) /
                 static_cast<double>(start.offsets[by_row].size())),
      columns_(line_vectors(start, by_column, start.rank())),
      prior_{{}, {}, {}, {}, std::move(column_precisions)} {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < start.offsets[by_row].size(); ++i) {
    if (learns_from(i)) rows.push_back(i);
  }
  Block<float> vectors(rows.size(), start.rank() + 1);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    std::copy_n(start.factors[by_row][rows[r]], start.rank(), vectors[r]);
    vectors[r][start.rank()] = start.offsets[by_row][rows[r]];
  }
  std::vector<RowDraws> draws;
  std::size_t components = 0;
  for (const std::size_t size : settings_.sizes) {
    draws.push_back(
        {vectors, split_at_random(vectors, components, size, Random(settings_.seed, components))});
    prior_.mixture_ends.push_back(components += size);
  }
  Moments moments(components, Small(order_ + 1, order_ + 1));
  measure(draws, moments);
  set_prior(moments, 1);
}

bool MixtureSampler::learns_from(std::size_t row) const {
  return static_cast<double>(mix(settings_.seed, row)) * 0x1p-64 < row_share_;
}

void MixtureSampler::measure(const std::vector<RowDraws>& draws, Moments& moments) const {
  parallel_for(moments.size(), [&](std::size_t component, std::size_t) {
    const RowDraws& drawn =
        draws[std::ranges::upper_bound(prior_.mixture_ends, component) - prior_.mixture_ends.begin()];
    Block<float> own(std::ranges::count(drawn.components, component), order_ + 1);
    for (std::size_t i = 0, r = 0; r < own.rows(); ++i) {
      if (drawn.components[i] != component) continue;
      std::copy_n(drawn.vectors[i], order_, own[r]);
      own[r++][order_] = 1;
    }
    moments[component] = cross(own, own);
  });
}

/// A component counts some imagined rows with its mixture's pooled covariance, and a tenth of one at the
/// mixture's mean.
void MixtureSampler::set_prior(const Moments& moments, double sweeps) {
  prior_.precisions.resize(moments.size() * order_ * order_);
  prior_.pulls.resize(moments.size() * order_);
  prior_.constants.resize(moments.size());
  const double imagined = policy::mixtures::pooled_rows * static_cast<double>(order_ + 2);
  parallel_for(prior_.mixture_ends.size(), [&](std::size_t mixture, std::size_t) {
    const std::size_t first = mixture > 0 ? prior_.mixture_ends[mixture - 1] : 0;
    std::vector<Small> scatters;
    std::vector<double> totals(order_ + 1);
    for (std::size_t c = first; c < prior_.mixture_ends[mixture]; ++c) {
      scatters.push_back(scatter_of(moments[c], sweeps));
      for (std::size_t k = 0; k <= order_; ++k) totals[k] += moments[c][order_][k] / sweeps;
    }
    const Small pooled = pool(scatters, totals[order_]);
    for (std::size_t c = first; c < prior_.mixture_ends[mixture]; ++c) {
      const double count = moments[c][order_][order_] / sweeps;
      Small& covariance = scatters[c - first];
      std::vector<double> mean(order_);
      for (std::size_t r = 0; r < order_; ++r) {
        mean[r] = (moments[c][order_][r] / sweeps + 0.1 * totals[r] / totals[order_]) / (count + 0.1);
        for (std::size_t k = 0; k < order_; ++k)
          covariance[r][k] = (covariance[r][k] + imagined * pooled[r][k]) / (count + imagined);
      }
      const Small root = whiten(covariance, 1e-6).transform;
      float* precision = &prior_.precisions[c * order_ * order_];
      double constant = std::log(count + 1);
      for (std::size_t r = 0; r < order_; ++r) {
        double pull = 0;
        for (std::size_t k = 0; k < order_; ++k) {
          precision[r * order_ + k] = static_cast<float>(precise_dot(root[r], root[k], order_));
          pull += precision[r * order_ + k] * mean[k];
        }
        prior_.pulls[c * order_ + r] = static_cast<float>(pull);
        constant += std::log(root[r][r]) - pull * mean[r] / 2;
      }
      prior_.constants[c] = constant;
    }
  });
}

std::int64_t MixtureSampler::learn(const LowRankProblem<float>& problem, double shift, std::int64_t burn_in,
                                   std::int64_t sweeps, const Monitor& monitor) {
  const Lines& all = problem.observed[by_row];
  Lines lines;
  Buffer<float> targets;
  Buffer<float> weights;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!learns_from(i)) continue;
    for (std::size_t e = all.starts[i]; e < all.starts[i + 1]; ++e) {
      lines.others.push_back(all.others[e]);
      targets.push_back(problem.targets[by_row][e] - static_cast<float>(shift));
      if (!problem.entry_weights[by_row].empty()) weights.push_back(problem.entry_weights[by_row][e]);
    }
    lines.starts.push_back(targets.size());
  }
  const SortedLines rows(lines, targets.data(), unless_ones(weights));
  Moments moments(prior_.constants.size());
  Moments sums(moments.size(), Small(order_ + 1, order_ + 1));
  std::int64_t averaged = 0;
  for (std::int64_t done = 0; averaged < sweeps && (averaged == 0 || !monitor.stop_reason()); ++done) {
    monitor.progress("averaging", static_cast<double>(averaged) / static_cast<double>(sweeps));
    measure(draw_rows(prior_, columns_, rows, mix(settings_.seed, ++sweeps_)), moments);
    set_prior(moments, 1);
    if (done < burn_in && !monitor.stop_reason()) continue;
    ++averaged;
    for (std::size_t c = 0; c < sums.size(); ++c) {
      for (std::size_t at = 0; at < sums[c].rows() * sums[c].stride(); ++at)
        sums[c][0][at] += moments[c][0][at];
    }
  }
  set_prior(sums, static_cast<double>(averaged));
  return averaged;
}

Solution<float> MixtureSampler::expect(const LowRankProblem<float>& problem) const {
  const SortedLines rows(problem.observed[by_row], problem.targets[by_row].data(),
                         unless_ones(problem.entry_weights[by_row]));
  Solution<float> solution;
  set_lines(solution, by_row, expect_rows(prior_, columns_, rows));
  set_lines(solution, by_column, columns_);
  return solution;
}

}  // namespace foursplit::detail::completion
