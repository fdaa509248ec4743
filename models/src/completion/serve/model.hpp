#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "common/fit_record.hpp"
#include "completion/algebra/ranker.hpp"
#include "completion/averaging/row_prior.hpp"
#include "completion/choices/model.hpp"
#include "completion/fit/row_sizes.hpp"
#include "completion/grid/columns.hpp"
#include "completion/selection/spread.hpp"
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
  std::size_t convex_rank = 0;
  bool rank_is_chosen =
      false;  ///< The search lowered the limit on the rank, and the gap is that at this rank.
  /// The RMSE on the first held-out part, of each fit that was tried there.
  std::optional<double> convex_error;
  std::optional<double> average_error;

  Both<Dictionary> ids;
  IdLayout layout;
  GridColumns grid;
  std::vector<std::string> header;         ///< The training file's names for row, column and value.
  std::vector<std::string> used_columns;   ///< The same, or their numbers if it had no header.
  RatingOptions reading;                   ///< What that file was read with.
  Lines seen;                              ///< Each row's observed columns.
  std::vector<std::uint64_t> row_digests;  ///< Of each row's entries, to know it again in a grid.
  std::vector<Index> column_counts;

  Units units;
  double mean = 0;
  double unit = 1;
  double weight_unit = 1;
  double mean_row_count = 1;  ///< Of the entries that were fitted.
  RowSizes row_sizes;
  Form form;
  Penalties penalties;  ///< In the fit's units, as is the solution.
  Solution<float> solution;
  RowPrior prior;  ///< Empty unless the solution is an average.
  Spread spread;
  ChoiceModel choices;  ///< Empty unless the form is implicit.

  std::size_t size(std::size_t side) const { return ids[side].size(); }
  RowView row(Known index) const;
  double size_in(const RowView& of, Index column) const { return row_sizes.follows(column) ? of.size : 1; }
  /// Before clipping. In a model of choices, a row with no data gets the column's popularity.
  double score(const RowView& of, Known column) const;
  double clip(double value, Known column) const {
    const Bounds& bounds = column && !grid.bounds.empty() ? grid.bounds[*column] : options.bounds;
    return std::clamp(value, bounds.lower, bounds.upper);
  }
  double predict(const RowView& of, Known column) const { return clip(score(of, column), column); }

  /// This model's number for each id of one side of other data. A grid's columns go by position unless both
  /// have names.
  std::vector<Known> match(const RatingData& data, std::size_t side) const;

  /// Each is made at its first use. The first ranks for a model of values, the second for one of choices.
  const Ranker& ranker() const;
  const ChoiceScorer& choice_scorer() const;
  const Small& column_gram() const;
  /// The columns' vectors in the basis of the prior.
  const Block<float>& prior_columns() const;

 private:
  mutable std::once_flag ranker_once_;
  mutable std::optional<Ranker> ranker_;
  mutable std::once_flag scorer_once_;
  mutable std::optional<ChoiceScorer> scorer_;
  mutable std::once_flag gram_once_;
  mutable Small gram_;
  mutable std::once_flag prior_once_;
  mutable Block<float> prior_columns_;
};

std::vector<Index> count_columns(const Lines& rows, std::size_t columns);
std::vector<std::string> strings_of(const Dictionary& ids);

/// Of one entry. A row's digest is the sum of its entries'.
std::uint64_t digest(Index column, double value);

}  // namespace foursplit::detail::completion
