#pragma once

#include <optional>
#include <span>
#include <vector>

#include "completion/fit/observations.hpp"

namespace foursplit::detail::completion {

constexpr double seconds_a_day = 86400;

/// Who chose what, how often and when. Ages are in days before the log's end, and empty without times.
struct ChoiceLog {
  Observations pairs;        ///< The values are counts.
  Buffer<float> first_ages;  ///< Of each pair's first choice.
  Buffer<float> ages;        ///< Of its latest one.

  bool has_times() const { return !ages.empty(); }
};

/// Whether a pair has a count and a weight above 0.
bool is_chosen(const Observations& pairs, std::size_t entry);

/// The first and the last of a log's Unix times, but for a few that lie far from all the others.
struct Period {
  double start = 0;
  double end = 0;
  std::size_t later = 0;  ///< The times after the end.

  double days() const { return (end - start) / seconds_a_day; }
};
Period period_of(std::span<const double> times);

/// Dates the pairs that `observe` made of these entries. An entry after `end`, a Unix time, has the age 0.
ChoiceLog date_pairs(Observations pairs, const Triplets& entries, double end);

/// Makes older pairs weigh less in the fit. Tastes outlast fashions, so this is slower than popularity's
/// fade.
void fade_weights(ChoiceLog& log, double half_life);

/// The confidence of a pair's count, times its weight.
float strength_of(const Observations& pairs, std::size_t entry);
Buffer<float> strengths_of(const Observations& pairs);

/// The share of the rows that chose each column. With a half-life in days the choices fade, and the shares
/// are scaled back to the same sum.
std::vector<double> popularity_of(const ChoiceLog& log, std::optional<double> half_life);

/// By how much each column's personal scores are raised or lowered for being in or out of fashion.
std::vector<float> trends_of(const ChoiceLog& log, std::optional<double> half_life);

}  // namespace foursplit::detail::completion
