#include "regression/terms/features.hpp"

#include <numeric>

#include "samples/columns/exchange.hpp"

namespace foursplit::detail::regression {

TermFeatures::TermFeatures(const TrainingSet& set, const Reducer& reducer)
    : set_(set), listed_(columns_of(set.features)), values_{rows_of(set.features)} {
  if (set.is_all_numbers()) return;
  std::vector<Index> every(listed_);
  std::iota(every.begin(), every.end(), 0);
  all_ = set.schema(every);
  std::vector<double> shares(all_.columns.size());
  for (const SchemaFeature& feature : all_.features) shares[feature.column] += feature.fill;
  for (std::size_t c = 0; c < all_.columns.size(); ++c) {
    const SourceColumn& column = all_.columns[c];
    if (column.levels.empty()) {
      add_further({.column = c, .least = 0, .most = 1, .marks_missing = true}, reducer);
    } else if (column.reference) {
      add_further({.column = c, .level = column.reference, .fill = 1 - shares[c]}, reducer);
    }
  }
}

/// Unless no row has it.
void TermFeatures::add_further(const SchemaFeature& feature, const Reducer& reducer) {
  Schema alone{.columns = {all_.columns[feature.column]}, .features = {feature}};
  alone.features[0].column = 0;
  const Matrix encoded = set_.encode(alone);
  for_each_entry(view_of(encoded), 0, [this](std::size_t row, double value) {
    if (value == 0) return;
    values_.indices.push_back(static_cast<Index>(row));
    values_.values.push_back(value);
  });
  if (total(reducer, values_.values.size() - values_.starts.back()) == 0) return;
  values_.starts.push_back(values_.values.size());
  ++values_.columns;
  all_.features.push_back(feature);
}

std::string TermFeatures::name(Index feature) const {
  return is_listed(feature) ? set_.feature_name(feature) : feature_name(all_, feature);
}

Index TermFeatures::input_of(Index feature) const {
  return all_.features.empty() ? feature : static_cast<Index>(all_.features[feature].column);
}

std::vector<Index> TermFeatures::other_levels(Index feature) const {
  std::vector<Index> others;
  if (is_listed(feature) || !all_.features[feature].level) return others;
  for (Index other = 0; other < listed_; ++other) {
    if (input_of(other) == input_of(feature)) others.push_back(other);
  }
  return others;
}

Schema TermFeatures::schema(std::span<const Index> chosen) const {
  const std::size_t count = std::ranges::lower_bound(chosen, listed_) - chosen.begin();
  Schema kept = set_.schema(chosen.first(count));
  for (const Index further : chosen.subspan(count)) {
    SchemaFeature feature = all_.features[further];
    const SourceColumn& column = all_.columns[feature.column];
    feature.column =
        std::ranges::find(kept.columns, column.input, &SourceColumn::input) - kept.columns.begin();
    if (feature.column == kept.columns.size()) kept.columns.push_back(column);
    kept.features.push_back(feature);
  }
  return kept;
}

}  // namespace foursplit::detail::regression
