#include "completion/choices/log.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "completion/choices/policy.hpp"

namespace foursplit::detail::completion {
namespace {

double weight_of(const Observations& pairs, std::size_t entry) {
  return pairs.weights.empty() ? 1 : pairs.weights[entry];
}

/// The rows that chose each column, each halved for every half-life since.
std::vector<double> faded_counts(const ChoiceLog& log, std::optional<double> half_life) {
  const Observations& pairs = log.pairs;
  std::vector<double> counts(pairs.columns);
  for (std::size_t e = 0; e < pairs.rows.entries(); ++e) {
    if (!is_chosen(pairs, e)) continue;
    counts[pairs.rows.others[e]] += half_life ? std::exp2(static_cast<float>(-log.ages[e] / *half_life)) : 1;
  }
  return counts;
}

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

bool is_chosen(const Observations& pairs, std::size_t entry) {
  return pairs.values[entry] > 0 && weight_of(pairs, entry) > 0;
}

Period period_of(std::span<const double> times) {
  if (times.empty()) return {};
  Buffer<double> ordered(times.begin(), times.end());
  const auto at_place = [&](std::size_t place) {
    std::ranges::nth_element(ordered, ordered.begin() + static_cast<std::ptrdiff_t>(place));
    return ordered[place];
  };
  const auto doubtful =
      static_cast<std::size_t>(policy::choices::stray_times * static_cast<double>(times.size()));
  const double early = at_place(doubtful);
  const double late = at_place(times.size() - 1 - doubtful);
  const double reach = late > early ? late - early : std::numeric_limits<double>::infinity();
  Period period{early, late};
  for (const double time : times) {
    if (time >= early - reach) period.start = std::min(period.start, time);
    if (time <= late + reach) period.end = std::max(period.end, time);
    period.later += time > late + reach ? 1 : 0;
  }
  return period;
}

ChoiceLog date_pairs(Observations pairs, const Triplets& entries, double end) {
  ChoiceLog log{std::move(pairs)};
  if (entries.times.empty()) return log;
  const Lines& rows = log.pairs.rows;
  log.first_ages.assign(rows.entries(), 0);
  log.ages.assign(rows.entries(), std::numeric_limits<float>::infinity());
  for (std::size_t e = 0; e < entries.times.size(); ++e) {
    const std::span<const Index> row = rows[entries.rows[e]];
    const auto found = std::ranges::lower_bound(row, entries.columns[e]);
    if (found == row.end() || *found != entries.columns[e]) continue;
    const std::size_t pair = rows.starts[entries.rows[e]] + (found - row.begin());
    // Being shown a column is no reason to date a choice of it.
    if (entries.values[e] == 0 && log.pairs.values[pair] > 0) continue;
    const auto age = static_cast<float>(std::max(0.0, end - entries.times[e]) / seconds_a_day);
    log.first_ages[pair] = std::max(log.first_ages[pair], age);
    log.ages[pair] = std::min(log.ages[pair], age);
  }
  return log;
}

void fade_weights(ChoiceLog& log, double half_life) {
  if (!log.has_times()) return;
  auto& weights = log.pairs.weights;
  weights.resize(log.ages.size(), 1);
  for (std::size_t e = 0; e < weights.size(); ++e) {
    weights[e] *= static_cast<float>(std::pow(1 + log.ages[e] / half_life, -policy::choices::fade_power));
  }
}

float strength_of(const Observations& pairs, std::size_t entry) {
  return static_cast<float>(confidence(pairs.values[entry]) * weight_of(pairs, entry));
}

Buffer<float> strengths_of(const Observations& pairs) {
  Buffer<float> strengths(pairs.rows.entries());
  for (std::size_t e = 0; e < strengths.size(); ++e) strengths[e] = strength_of(pairs, e);
  return strengths;
}

std::vector<double> popularity_of(const ChoiceLog& log, std::optional<double> half_life) {
  const std::vector<double> counts = faded_counts(log, half_life);
  const double faded = sum_of(counts);
  const double restored = half_life && faded > 0 ? sum_of(faded_counts(log, std::nullopt)) / faded : 1;
  std::vector<double> shares(counts.size());
  for (std::size_t j = 0; j < shares.size(); ++j)
    shares[j] = counts[j] * restored / static_cast<double>(log.pairs.rows.size());
  return shares;
}

std::vector<float> trends_of(const ChoiceLog& log, std::optional<double> half_life) {
  std::vector<float> trends(log.pairs.columns, 1);
  if (!half_life) return trends;
  const std::vector<double> recent = faded_counts(log, half_life);
  const std::vector<double> all = faded_counts(log, std::nullopt);
  const double share = sum_of(recent) / std::max(sum_of(all), 1.0);
  const double prior = policy::choices::trend_prior;
  for (std::size_t j = 0; j < trends.size(); ++j) {
    const double lift = (recent[j] + prior) / (share * all[j] + prior);
    trends[j] = static_cast<float>(std::pow(lift, policy::choices::trend_power));
  }
  return trends;
}

}  // namespace foursplit::detail::completion
