#include "completion/selection/spread.hpp"

#include <bit>
#include <cmath>
#include <numeric>

#include "completion/fit/policy.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::spread;

/// Each line's noise over that of the mean entry. Only held-out errors tell the level, which drifts as a fit
/// goes on.
std::vector<float> relative_deviations(const std::vector<float>& variances,
                                       const std::vector<Index>& counts) {
  std::vector<float> deviations(counts.size(), 1);
  if (variances.empty()) return deviations;
  double sum = 0;
  double entries = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    deviations[i] = std::sqrt(variances[i]);
    sum += static_cast<double>(counts[i]) * deviations[i];
    entries += counts[i];
  }
  for (float& deviation : deviations) deviation *= static_cast<float>(entries / sum);
  return deviations;
}

Both<std::vector<Index>> count_lines(const Observations& data) {
  Both<std::vector<Index>> counts = {std::vector<Index>(data.rows.size()), std::vector<Index>(data.columns)};
  for (std::size_t i = 0; i < data.rows.size(); ++i)
    counts[by_row][i] = static_cast<Index>(data.rows.count(i));
  for (std::size_t e = 0; e < data.rows.entries(); ++e) ++counts[by_column][data.rows.others[e]];
  return counts;
}

/// Divides the sizes in each group by their mean over that of all, and returns those ratios.
std::vector<double> level_out(std::vector<float>& sizes, const std::vector<Index>& groups,
                              std::size_t group_count) {
  std::vector<double> ratios(group_count, imagined_errors);
  std::vector<double> counts = ratios;
  const double mean = std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size());
  for (std::size_t e = 0; e < sizes.size() && mean > 0; ++e) {
    ratios[groups[e]] += sizes[e] / mean;
    ++counts[groups[e]];
  }
  for (std::size_t group = 0; group < group_count; ++group) ratios[group] /= counts[group];
  for (std::size_t e = 0; e < sizes.size(); ++e) sizes[e] /= static_cast<float>(ratios[groups[e]]);
  return ratios;
}

/// Of an even sample, since sorting millions would take longer than a sweep.
std::vector<float> quantiles_of(std::vector<float> sizes) {
  const std::size_t step = sizes.size() / (100 * most_quantiles) + 1;
  for (std::size_t e = 0; e < sizes.size() / step; ++e) sizes[e] = sizes[e * step];
  sizes.resize(sizes.size() / step);
  std::ranges::sort(sizes);
  std::vector<float> quantiles(std::min(sizes.size(), most_quantiles));
  for (std::size_t k = 0; k < quantiles.size(); ++k)
    quantiles[k] = sizes[(k + 1) * (sizes.size() + 1) / (quantiles.size() + 1) - 1];
  return quantiles;
}

}  // namespace

double Spread::quantile(double level) const {
  const auto count = static_cast<double>(quantiles.size());
  const double place = level * (count + 1);
  // Past the largest error the tail is taken to fall exponentially.
  if (place >= count) return quantiles.back() * std::log1p(-level) / -std::log(count + 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(below > 0 ? quantiles[below - 1] : 0.0, quantiles[below],
                   place - static_cast<double>(below));
}

Spread measure_spread(const Setup& setup, const HeldOutErrors& errors,
                      const Both<std::vector<float>>& trial_variances,
                      const Both<std::vector<float>>& variances) {
  // An indicator's errors are of another kind, and nobody asks for its interval.
  HeldOutErrors numbers;
  std::ranges::copy_if(errors, std::back_inserter(numbers), [&](const HeldOutError& held) {
    return !is_indicator(setup.categories, held.lines[by_column]);
  });
  const HeldOutErrors& used = numbers.size() >= least_errors ? numbers : errors;
  if (used.size() < least_errors) return {};
  const Both<std::vector<Index>> counts = count_lines(setup.data);
  std::vector<float> sizes(used.size());
  std::ranges::transform(used, sizes.begin(), [](const HeldOutError& held) { return std::abs(held.error); });
  for (const std::size_t side : {by_row, by_column}) {
    const std::vector<float> deviations = relative_deviations(trial_variances[side], counts[side]);
    for (std::size_t e = 0; e < sizes.size(); ++e) sizes[e] /= deviations[used[e].lines[side]];
  }

  Spread spread;
  for (const std::size_t side : {by_column, by_row}) {
    // Lines whose lengths are within a factor of two err alike, but each column of a grid has its own way.
    const std::size_t lines = counts[side].size();
    const bool is_own_group = setup.is_grid && side == by_column;
    const auto group_of = [&](std::size_t line, Index count) {
      return static_cast<Index>(is_own_group ? line : static_cast<std::size_t>(std::bit_width(count)));
    };
    std::vector<Index> trial_counts = counts[side];
    for (const HeldOutError& held : errors) --trial_counts[held.lines[side]];
    std::vector<Index> groups;
    groups.reserve(used.size());
    for (const HeldOutError& held : used)
      groups.push_back(group_of(held.lines[side], trial_counts[held.lines[side]]));
    const std::vector<double> ratios =
        level_out(sizes, groups, is_own_group ? lines + 1 : std::numeric_limits<Index>::digits + 1);
    const std::vector<float> deviations = relative_deviations(variances[side], counts[side]);
    double typical = 0;
    for (std::size_t i = 0; i < lines; ++i) {
      typical += deviations[i] / static_cast<double>(lines);
      spread.scales[side].push_back(static_cast<float>(deviations[i] * ratios[group_of(i, counts[side][i])]));
    }
    spread.scales[side].push_back(static_cast<float>(typical * ratios[group_of(lines, 0)]));
  }
  spread.quantiles = quantiles_of(std::move(sizes));
  return spread;
}

}  // namespace foursplit::detail::completion
