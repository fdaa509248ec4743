#pragma once

#include <span>
#include <vector>

#include "core/reducer.hpp"
#include "regression/terms/formula.hpp"

/// Terms on the training rows. Every function is collective. Empty weights are all 1, and rows of weight 0
/// do not count.
namespace foursplit::detail::regression {

/// A column for each term. It is sparse if that saves most of it.
Matrix term_matrix(const FeatureColumns& features, std::span<const FormulaTerm> terms,
                   const Reducer& reducer);

Bounds range_of(const FeatureColumns& features, const FormulaTerm& term, std::span<const double> weights,
                const Reducer& reducer);

/// (Σz²)²/Σz⁴: the number of an indicator's rows, and little more than 1 if one value outweighs the others.
double effective_rows(const FeatureColumns& features, const FormulaTerm& term,
                      std::span<const double> weights, const Reducer& reducer);

struct WeightedValue {
  double value;
  double weight;
};

/// A feature's values in all processes, rising.
std::vector<WeightedValue> sorted_values(const FeatureColumns& features, Index feature,
                                         std::span<const double> weights, const Reducer& reducer);

/// Of sorted values, at rising levels. It alone is not collective.
std::vector<double> quantiles_of(std::span<const WeightedValue> sorted, std::span<const double> levels);

}  // namespace foursplit::detail::regression
