#include <algorithm>
#include <map>

#include "samples/training/column_types.hpp"
#include "samples/training/ranges.hpp"
#include "samples/training/training_state.hpp"

namespace foursplit::detail {
namespace {

/// Where the data's matrix has a column.
Index input_of(const SampleData& data, const SourceColumn& column) {
  const std::vector<std::uint64_t>& positions = data.rows.positions;
  if (data.shape.is_table || positions.empty()) return static_cast<Index>(column.input);
  return static_cast<Index>(std::ranges::lower_bound(positions, column.position) - positions.begin());
}

}  // namespace

bool TrainingSet::is_all_numbers() const { return state_->as_read; }

Schema TrainingSet::schema(std::span<const Index> chosen) const {
  const State& state = *state_;
  Schema kept = state.schema;
  kept.columns.clear();
  kept.features.clear();
  if (chosen.empty()) return kept;
  if (state.as_read) {
    const std::vector<double> fills = state.means(weights).of_columns(state.data->rows.matrix, chosen);
    for (std::size_t f = 0; f < chosen.size(); ++f) {
      kept.columns.push_back(describe_input(*state.data, chosen[f]));
      kept.features.push_back({f, std::nullopt, fills[f]});
    }
  } else {
    std::map<std::uint64_t, std::uint64_t> new_columns;
    for (const Index f : chosen) {
      SchemaFeature feature = state.schema.features[f];
      const auto [place, is_new] = new_columns.try_emplace(feature.column, kept.columns.size());
      if (is_new) kept.columns.push_back(state.schema.columns[feature.column]);
      feature.column = place->second;
      kept.features.push_back(feature);
    }
  }
  const std::vector<Bounds> ranges = column_ranges(features, chosen, weights, state.reducer);
  for (std::size_t f = 0; f < chosen.size(); ++f) {
    if (kept.features[f].level) continue;
    kept.features[f].least = ranges[f].lower;
    kept.features[f].most = ranges[f].upper;
  }
  return kept;
}

std::vector<Index> TrainingSet::features_of(const Schema& kept) const {
  const Schema& all = state_->schema;
  const auto key_in = [](const Schema& schema) {
    return [&schema](const SchemaFeature& feature) {
      return std::pair(schema.columns[feature.column].input, feature.level);
    };
  };
  std::vector<Index> found;
  for (const SchemaFeature& feature : kept.features) {
    if (feature.marks_missing || (feature.level && feature.level == kept.columns[feature.column].reference))
      continue;
    const auto place = std::ranges::lower_bound(all.features, key_in(kept)(feature), {}, key_in(all));
    found.push_back(state_->as_read ? input_of(*state_->data, kept.columns[feature.column])
                                    : static_cast<Index>(place - all.features.begin()));
  }
  return found;
}

Matrix TrainingSet::encode(const Schema& kept) const {
  const SampleData& data = *state_->data;
  std::vector<Index> inputs;
  inputs.reserve(kept.columns.size());
  for (const SourceColumn& column : kept.columns) inputs.push_back(input_of(data, column));
  if (const auto* sparse = std::get_if<SparseView>(&data.rows.matrix)) {
    Matrix picked = pick_columns(*sparse, kept, inputs);
    return state_->rows.is_all() ? std::move(picked) : choose_rows(view_of(picked), state_->rows);
  }
  std::vector<std::span<const double>> columns;
  columns.reserve(inputs.size());
  for (const Index input : inputs) columns.push_back(std::get<DenseView>(data.rows.matrix).column(input));
  return Encoder(kept).encode(columns, data.rows, state_->rows).features;
}

}  // namespace foursplit::detail
