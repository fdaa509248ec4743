#pragma once

#include <span>
#include <vector>

#include "completion/algebra/ranker.hpp"
#include "completion/choices/blend.hpp"
#include "completion/choices/neighbours.hpp"

namespace foursplit::detail::completion {

/// What a model of choices has besides its factors.
struct ChoiceParts {
  Neighbours neighbours;
  std::vector<double> popularity;
  std::vector<float> trends;  ///< They multiply the scores from low rank and from neighbours.
};

Activity activity_of(std::span<const float> strengths);

/// What the row's entry at this position puts into the regressions on neighbours: 1 if all its choices are
/// alike.
float neighbour_input(const RowView& row, std::size_t position);

/// Popularity's weight for a row with so many choices. The fewer, the less the other parts have to go on.
double popularity_weight(const Blend& blend, std::size_t choices);

/// Adds the row's scores from neighbours, before the trends, to one number for each column.
void add_neighbour_scores(const Neighbours& neighbours, const RowView& row, float* scores);

/// Scores and ranks columns by the weighted sum of low rank, neighbours and popularity. A row of which the
/// first two know nothing gets popularity alone.
class ChoiceScorer {
 public:
  /// The factors and the parts must outlive this.
  ChoiceScorer(const Block<float>& column_factors, const ChoiceParts& parts, const Blend& blend);

  double score(const RowView& row, Index column) const;
  /// As Ranker::rank, and in single precision too.
  std::vector<std::vector<Scored>> rank(
      std::span<const RowView> rows, std::size_t top, bool keep_seen = false,
      FunctionRef<bool(Index)> allowed = [](Index) { return true; }) const;

 private:
  double popularity_weight_of(const RowView& row) const;
  bool uses_neighbours() const { return blend_.neighbours > 0 && !parts_.neighbours.empty(); }

  const Block<float>& factors_;
  const ChoiceParts& parts_;
  Blend blend_;
  std::vector<float> popularity_;
  Ranker ranker_;
};

}  // namespace foursplit::detail::completion
