#include "completion/warm_start.hpp"

#include <cmath>

#include "completion/fit/dense.hpp"
#include "core/fail.hpp"

namespace foursplit::detail::completion {
namespace {

bool has_like_units(const Model& earlier, const Setup& setup) {
  return earlier.options.column_scaling == setup.options.column_scaling &&
         earlier.options.row_scaling == setup.options.row_scaling;
}

}  // namespace

void inherit(CompletionOptions& options, const CompletionOptions& earlier) {
  if (options.implicit != earlier.implicit) {
    fail("the model to start from was fitted {} `implicit`, and so must this one be",
         earlier.implicit ? "with" : "without");
  }
  for (const auto member : {&CompletionOptions::lambda, &CompletionOptions::offset_ridge,
                            &CompletionOptions::unobserved_weight}) {
    if (!(options.*member)) options.*member = earlier.*member;
  }
  if (!options.max_rank) options.max_rank = earlier.max_rank;
  if (!options.column_scaling.has_value()) options.column_scaling = earlier.column_scaling;
  if (!options.row_scaling.has_value()) options.row_scaling = earlier.row_scaling;
  if (!options.average && !options.auto_average) options.average = earlier.average;
  if (!options.row_features) options.row_features = earlier.row_features;
  if (!options.column_features) options.column_features = earlier.column_features;
}

void inherit_rank(Setup& setup, const Model& earlier) {
  if (setup.options.max_rank != earlier.options.max_rank || needs_dense(setup.options.run)) return;
  setup.settings.rank_is_chosen = earlier.rank_is_chosen;
  setup.most_stored_rank = std::max(setup.most_stored_rank, earlier.solution.rank());
}

Solution<float> carry_over(const Model& earlier, const Both<Dictionary>& ids, const Setup& setup) {
  Solution<float> solution({ids[by_row].size(), ids[by_column].size()});
  // The average of a narrow table has full rank, which the convex fit would be slow to shed.
  if (!has_like_units(earlier, setup) || !earlier.prior.basis.empty()) return solution;
  const double ratio = earlier.unit / setup.unit;
  if (ratio > 1e3) return solution;  // So far off a start is worse than none.
  const std::size_t rank =
      std::min({earlier.solution.rank(), setup.settings.max_rank, ids[by_row].size(), ids[by_column].size()});
  const auto root = static_cast<float>(std::sqrt(ratio));
  for (const std::size_t side : {by_row, by_column}) {
    Block<float>& factors = solution.factors[side] = Block<float>(ids[side].size(), rank);
    for (std::size_t i = 0; i < factors.rows(); ++i) {
      const Known old = earlier.ids[side].find(ids[side][i]);
      if (!old) continue;
      for (std::size_t k = 0; k < rank; ++k) factors[i][k] = root * earlier.solution.factors[side][*old][k];
      if (setup.form.offsets)
        solution.offsets[side][i] = static_cast<float>(ratio * earlier.solution.offsets[side][*old]);
    }
  }
  return solution;
}

Spread carry_over_spread(const Model& earlier, const Both<Dictionary>& ids, const Setup& setup) {
  if (earlier.spread.empty() || !has_like_units(earlier, setup)) return {};
  Spread spread{{}, earlier.spread.quantiles};
  for (float& quantile : spread.quantiles)
    quantile = static_cast<float>(std::min(quantile * earlier.unit / setup.unit, 1e30));
  for (const std::size_t side : {by_row, by_column}) {
    for (std::size_t i = 0; i <= ids[side].size(); ++i) {
      const Known old = i < ids[side].size() ? earlier.ids[side].find(ids[side][i]) : std::nullopt;
      spread.scales[side].push_back(static_cast<float>(earlier.spread.scale(side, old)));
    }
  }
  return spread;
}

}  // namespace foursplit::detail::completion
