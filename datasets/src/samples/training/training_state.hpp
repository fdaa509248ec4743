#pragma once

#include <memory>
#include <optional>

#include "samples/columns/encode.hpp"
#include "samples/columns/means.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::detail {

struct TrainingSet::State {
  std::shared_ptr<const SampleData> data;
  const Reducer& reducer;
  const Role& target;
  RowChoice rows;
  /// Whether the features are the data's inputs, one for one. Otherwise the schema lists them.
  bool as_read = true;
  Schema schema;
  std::optional<Matrix> storage;  ///< Unless the data's matrix serves.
  bool has_two_targets = false;

  /// Made on first use: the features' names, and after them the text columns'.
  mutable std::optional<NameIndex> names;

  /// Collective. Takes the chosen rows' weights, or none.
  Means means(std::span<const double> given) const;
};

}  // namespace foursplit::detail
