#pragma once

#include <span>
#include <vector>

#include "core/reducer.hpp"
#include "foursplit/run.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// Collective. The least and greatest value of these columns in the rows of positive weight. Without weights
/// all rows count.
std::vector<Bounds> column_ranges(const MatrixView& matrix, std::span<const Index> columns,
                                  std::span<const double> weights, const Reducer& reducer);

}  // namespace foursplit::detail
