#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "common/fit_record.hpp"
#include "completion/algebra/ranker.hpp"
#include "completion/choices/model.hpp"
#include "completion/selection/tuned_fit.hpp"
#include "ratings/rating_data.hpp"

namespace foursplit::detail::completion {

/// A row or column of a model, if it has the id.
using Known = std::optional<Index>;

/// A fitted model. It never changes once it is shared.
struct Model {
  CompletionOptions options;  ///< With each `auto` resolved.
  FitRecord record;
  double gap = 0;
  Curve curve;  ///< In the data's units, as are the singular values.
  std::vector<double> singular_values;

  Both<Dictionary> ids;
  IdLayout layout;
  std::vector<std::string> header;         ///< The training file's names for row, column and value.
  std::vector<std::string> used_columns;   ///< The same, or their numbers if it had no header.
  RatingOptions reading;                   ///< What that file was read with.
  Lines seen;                              ///< Each row's observed columns.
  std::vector<std::uint64_t> row_digests;  ///< Of each row's entries, to know it again in a grid.
  std::vector<Index> column_counts;

  Units units;
  double mean = 0;
  double unit = 1;
  Form form;
  Penalties penalties;  ///< In the fit's units, as is the solution.
  Solution<float> solution;
  ChoiceModel choices;  ///< Empty unless the form is implicit.

  std::size_t size(std::size_t side) const { return ids[side].size(); }
  RowView row(Known index) const;
  /// Before clipping. In a model of choices, a row with no data gets the column's popularity.
  double score(const RowView& of, Known column) const;
  double clip(double value) const { return std::clamp(value, options.bounds.lower, options.bounds.upper); }
  double predict(const RowView& of, Known column) const { return clip(score(of, column)); }

  /// This model's number for each id of one side of other data. A grid's columns go by position unless both
  /// have names.
  std::vector<Known> match(const RatingData& data, std::size_t side) const;

  /// Each is made at its first use. The first ranks for a model of values, the second for one of choices.
  const Ranker& ranker() const;
  const ChoiceScorer& choice_scorer() const;
  const Small& column_gram() const;

 private:
  mutable std::once_flag ranker_once_;
  mutable std::optional<Ranker> ranker_;
  mutable std::once_flag scorer_once_;
  mutable std::optional<ChoiceScorer> scorer_;
  mutable std::once_flag gram_once_;
  mutable Small gram_;
};

std::vector<Index> count_columns(const Lines& rows, std::size_t columns);
std::vector<std::string> strings_of(const Dictionary& ids);

/// Of one entry. A row's digest is the sum of its entries'.
std::uint64_t digest(Index column, double value);

}  // namespace foursplit::detail::completion
