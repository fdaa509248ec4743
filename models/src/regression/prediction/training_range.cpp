#include "regression/prediction/training_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cells/names.hpp"
#include "core/text.hpp"
#include "input/places.hpp"
#include "storage/column_entries.hpp"

namespace foursplit::detail::regression {
namespace {

/// Calls put(row, value) for a column's entries, and for its zeros too if the range excludes them.
template <class Put>
void for_each_value(const MatrixView& features, std::size_t j, const SchemaFeature& feature, Put put) {
  if (feature.least <= 0 && feature.most >= 0) return for_each_entry(features, j, put);
  std::size_t next = 0;
  for_each_entry(features, j, [&](std::size_t row, double value) {
    while (next < row) put(next++, 0.0);
    put(next++, value);
  });
  while (next < rows_of(features)) put(next++, 0.0);
}

}  // namespace

bool has_ranges(const Schema& schema) {
  return std::ranges::all_of(schema.features, [](const SchemaFeature& feature) {
    return feature.level || std::isfinite(feature.least);
  });
}

Matrix clip_to_range(const MatrixView& features, const Schema& schema) {
  const std::size_t rows = rows_of(features);
  const std::size_t columns = columns_of(features);
  // A cell that is kept as missing stays so.
  const auto clip = [&](std::size_t j, double value) {
    return std::clamp(value, schema.features[j].least, schema.features[j].most);
  };
  if (std::holds_alternative<DenseView>(features)) {
    DenseMatrix clipped{rows, columns, Buffer<double>(rows * columns)};
    for (std::size_t j = 0; j < columns; ++j) {
      for_each_entry(features, j,
                     [&](std::size_t row, double value) { clipped.values[j * rows + row] = clip(j, value); });
    }
    return clipped;
  }
  SparseMatrix clipped{rows, columns};
  for (std::size_t j = 0; j < columns; ++j) {
    for_each_value(features, j, schema.features[j], [&](std::size_t row, double value) {
      clipped.indices.push_back(static_cast<Index>(row));
      clipped.values.push_back(clip(j, value));
    });
    clipped.starts.push_back(clipped.values.size());
  }
  return clipped;
}

void RangeWatch::see(const MatrixView& features) {
  for (std::size_t j = 0; j < columns_of(features); ++j) {
    const SchemaFeature& feature = schema_.features[j];
    if (!std::isfinite(feature.least)) continue;
    const double width = feature.most - feature.least;
    for_each_value(features, j, feature, [&](std::size_t row, double value) {
      const double excess = std::max(value - feature.most, feature.least - value);
      if (!(excess > width)) return;
      ++far_values_;
      if (far_values_ == 1 || excess / width > farthest_.widths)
        farthest_ = {excess / width, rows_seen_ + row, j, value};
    });
  }
  rows_seen_ += rows_of(features);
}

std::optional<std::string> RangeWatch::warning(bool clipped) const {
  if (far_values_ == 0) return std::nullopt;
  const SchemaFeature& feature = schema_.features[farthest_.feature];
  return fmt::format(
      "{} far outside the training range; in row {}, {} is {:.6g}, and was {:.6g} to {:.6g}; {}",
      counted(far_values_, "value") + (far_values_ == 1 ? " lies" : " lie"), farthest_.row + 1,
      quote(feature_name(schema_, farthest_.feature)), farthest_.value, feature.least, feature.most,
      clipped ? "inputs are held within that range" : "`clip` holds inputs within that range");
}

}  // namespace foursplit::detail::regression
