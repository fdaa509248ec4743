#pragma once

#include <vector>

#include "completion/choices/scorer.hpp"

namespace foursplit::detail::completion {

/// What only a model of choices holds.
struct ChoiceModel {
  ChoiceParts parts;
  Buffer<float> strengths;            ///< For each observed entry.
  std::vector<Activity> activities;   ///< For each row, from those.
  double latest_time = 0;             ///< From which ages count.
  std::vector<double> held_out_ndcg;  ///< Of popularity alone and of the model, if there was a search.

  void summarize_rows(const Lines& seen) {
    activities.resize(seen.size());
    for (std::size_t i = 0; i < seen.size(); ++i) activities[i] = activity_of(strengths_of(seen, i));
  }
  std::span<const float> strengths_of(const Lines& seen, std::size_t row) const {
    return std::span(strengths).subspan(seen.starts[row], seen.count(row));
  }
};

}  // namespace foursplit::detail::completion
