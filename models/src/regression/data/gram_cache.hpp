#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "regression/data/design.hpp"

namespace foursplit::detail::regression {

/// The weighted Gram matrix of the intercept and of the columns that working sets have used, so that a new
/// set pays for its new columns alone.
class GramCache {
 public:
  /// Makes these columns known. Where the cache has grown too large, it first forgets all others.
  void require(const Design& design, std::span<const double> weights, std::span<const Index> columns);
  /// The matrix of the intercept and these known columns, with each entry repeated for each output.
  void gather(std::span<const Index> columns, std::size_t outputs, Vector& out) const;

 private:
  void keep_only(std::span<const Index> columns);
  double at(std::size_t i, std::size_t j) const { return rows_[triangle(std::max(i, j)) + std::min(i, j)]; }

  std::vector<Index> columns_;
  std::unordered_map<Index, std::size_t> row_of_;
  Vector rows_;
};

}  // namespace foursplit::detail::regression
