#pragma once

#include <cstdint>
#include <vector>

#include "completion/choices/log.hpp"
#include "completion/choices/scorer.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::completion {

/// A log without some choices, and the parts of a model that are fitted to it.
struct ChoiceFold {
  ChoiceLog log;            ///< Its ages count from the last choice that it keeps.
  std::vector<Index> rows;  ///< Those that are ranked. Each has a choice on both sides.
  Lines wanted;             ///< For each of them, its held-out choices among the columns that `log` has.
  Buffer<float> strengths;
  Solution<float> solution;
  ChoiceParts parts;

  /// Of the row at this place in `rows`.
  RowView view(std::size_t place) const;
};

/// Holds out the latest choices or, without times, a seeded tenth. Small data takes turns with several
/// tenths.
std::vector<ChoiceFold> hold_out_choices(const ChoiceLog& log, std::uint64_t seed);

/// If the fit should end, leaves each fold a smaller sample of rows. Earlier scores then no longer compare.
void rank_fewer_if_stopped(std::vector<ChoiceFold>& folds, const Monitor& monitor);

/// A measure of each ranked row, fold after fold.
struct RowScores {
  std::vector<double> values;

  double mean() const;
  double standard_error() const;
  RowScores operator-(const RowScores& other) const;
  /// Whether the mean is above the other's by more than so many standard errors of their difference.
  bool beats(const RowScores& other, double errors) const {
    const RowScores gain = *this - other;
    return gain.mean() > errors * gain.standard_error();
  }
};

/// The NDCG of each ranked row's list of this length.
RowScores rank_held_out(const std::vector<ChoiceFold>& folds, const Blend& blend, std::size_t top);

}  // namespace foursplit::detail::completion
