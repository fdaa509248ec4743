#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "completion/fit/factored_solver.hpp"
#include "foursplit/completion_options.hpp"

namespace foursplit::detail::completion {

/// For each column that indicates a level of a category, the first indicator of that category. Empty if there
/// is none.
using Categories = std::vector<std::optional<Index>>;

inline bool is_indicator(const Categories& categories, std::size_t column) {
  return !categories.empty() && categories[column].has_value();
}

/// The data, and all that is settled before the fit starts.
struct Setup {
  const Observations& data;
  CompletionOptions options;  ///< With the column scaling and the limit on the rank resolved.
  bool is_grid = false;
  Categories categories = {};
  std::vector<Bounds> bounds = {};  ///< Of each column, in the data's units.
  Units units = {};
  double mean = 0;
  double unit = 1;         ///< The data's unit over the fit's.
  double weight_unit = 1;  ///< The same for the entries' weights. The options' λ is in both units.
  Form form = {};
  SolverSettings settings = {};
  bool may_lower_rank = false;  ///< The limit on the rank is `auto`, and so the search's to choose.
  /// The user's limit on the rank. An average may pass one that `auto` chose.
  std::size_t most_stored_rank = std::numeric_limits<std::size_t>::max();

  /// Takes an entry in the fit's units into its column's bounds.
  double clip(double entry, std::size_t column) const {
    return std::clamp(entry, units.to_fit(bounds[column].lower, column),
                      units.to_fit(bounds[column].upper, column));
  }
};

/// Only the columns of a grid are scaled unasked. Every column gets the options' bounds.
Setup make_setup(const Observations& data, const CompletionOptions& options, bool is_grid,
                 Categories categories = {});

Form form_of(const CompletionOptions& options);

}  // namespace foursplit::detail::completion
