#include "regression/terms/keep_terms.hpp"

#include <numeric>
#include <set>

#include "core/random.hpp"
#include "regression/terms/term_columns.hpp"
#include "regression/training/importance.hpp"

namespace foursplit::detail::regression {
namespace {

/// Enough for a picture.
constexpr std::size_t drawn_features = 100;
constexpr std::size_t drawn_quantiles = 40;
constexpr std::size_t rows_for_quantiles = 10'000;

/// A product counts for both of its columns.
std::vector<double> column_importance(const Model& model, const FitInput& input, const Reducer& reducer) {
  Linear linear{model.intercepts, std::vector<Index>(model.terms.size()), model.coefficients};
  std::iota(linear.columns.begin(), linear.columns.end(), 0);
  std::vector<std::vector<std::size_t>> parts(model.schema.columns.size());
  for (std::size_t j = 0; j < model.terms.size(); ++j) {
    for (const Factor& factor : model.terms[j].factors)
      parts[model.schema.features[factor.feature].column].push_back(j);
  }
  return importance_of(input, linear, parts, reducer);
}

void keep_quantiles(const TermFeatures& features, std::span<const Index> used, const FitInput& input,
                    Model& model, const Reducer& reducer) {
  const TrainingSet& set = features.set();
  const std::size_t stride = 1 + set.total_rows / rows_for_quantiles;
  std::vector<double> weights(input.weights.begin(), input.weights.end());
  weights.resize(rows_of(input.features), 1.0);
  for (std::size_t row = 0; row < weights.size(); ++row) {
    if (mix(0, set.first_row + row) % stride != 0) weights[row] = 0;
  }
  std::vector<double> levels(drawn_quantiles);
  for (std::size_t q = 0; q < drawn_quantiles; ++q)
    levels[q] = (static_cast<double>(q) + 0.5) / drawn_quantiles;
  std::vector<Index> order(used.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](Index f) { return model.importance[model.schema.features[f].column]; });
  for (const Index f : order) {
    const SchemaFeature& feature = model.schema.features[f];
    if (feature.level || feature.marks_missing || model.quantiles.size() == drawn_features) continue;
    std::vector<double> quantiles =
        quantiles_of(sorted_values(features.columns(), used[f], weights, reducer), levels);
    if (!quantiles.empty()) model.quantiles[f] = std::move(quantiles);
  }
}

}  // namespace

void keep_terms(const TermFeatures& features, const TermFit& found, FitInput input, Model& model,
                const Reducer& reducer) {
  std::set<Index> distinct;
  for (const Index column : found.fit.model.columns) {
    FormulaTerm& term = model.terms.emplace_back(found.columns[column]);
    if (term.factors.size() > 1) term.range = range_of(features.columns(), term, input.weights, reducer);
    for (const Factor& factor : term.factors) distinct.insert(factor.feature);
  }
  const Matrix matrix = term_matrix(features.columns(), model.terms, reducer);
  input.features = view_of(matrix);

  const std::vector<Index> used(distinct.begin(), distinct.end());
  model.schema = features.schema(used);
  for (FormulaTerm& term : model.terms) {
    for (Factor& factor : term.factors)
      factor.feature = static_cast<Index>(std::ranges::lower_bound(used, factor.feature) - used.begin());
  }
  model.importance = column_importance(model, input, reducer);
  keep_quantiles(features, used, input, model, reducer);
}

}  // namespace foursplit::detail::regression
