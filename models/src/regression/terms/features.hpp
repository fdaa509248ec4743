#pragma once

#include <string>
#include <vector>

#include "regression/terms/formula.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail::regression {

/// What terms are made of: a training set's features, then the indicators that a linear model goes without.
/// Those mark a number's missing cells, and a text column's reference level.
class TermFeatures {
 public:
  /// Collective. The set must outlive it.
  TermFeatures(const TrainingSet& set, const Reducer& reducer);

  const TrainingSet& set() const { return set_; }
  FeatureColumns columns() const { return {set_.features, values_.view()}; }
  std::string name(Index feature) const;
  /// The same number for all features of one input column.
  Index input_of(Index feature) const;
  bool is_listed(Index feature) const { return feature < listed_; }
  /// For the indicator of a reference level, the other levels'. Otherwise none.
  std::vector<Index> other_levels(Index feature) const;

  /// Collective. What a model must keep for these features, which are in rising order.
  Schema schema(std::span<const Index> chosen) const;

 private:
  void add_further(const SchemaFeature& feature, const Reducer& reducer);

  const TrainingSet& set_;
  std::size_t listed_;
  Schema all_;  ///< Empty if the data is all numbers.
  SparseMatrix values_;
};

}  // namespace foursplit::detail::regression
