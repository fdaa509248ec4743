#pragma once

#include <span>
#include <vector>

#include "core/reducer.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// Weighted means that have the same bits however the rows are shared out, since their sums are taken in
/// fixed point. All members are collective.
class Means {
 public:
  /// One weight for each of this process's rows: 0 for a row that does not count.
  Means(std::vector<double> weights, const Reducer& reducer);

  /// Of the cells that are numbers; 0 for a column without any.
  std::vector<double> of_columns(const MatrixView& matrix, std::span<const Index> columns) const;
  /// Each level's share among the rows whose code is below `levels`.
  std::vector<double> shares(std::span<const Index> codes, std::size_t levels) const;

 private:
  std::vector<double> weights_;  ///< Scaled to below 1.
  const Reducer& reducer_;
};

}  // namespace foursplit::detail
