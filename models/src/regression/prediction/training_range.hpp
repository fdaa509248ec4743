#pragma once

#include <optional>
#include <string>
#include <vector>

#include "samples/columns/schema.hpp"
#include "storage/matrix.hpp"

/// Inputs beyond those of the training. Each matrix has a column for each of the schema's features.
namespace foursplit::detail::regression {

/// The first format of model files has none.
bool has_ranges(const Schema& schema);

/// A copy with every value held within its feature's training range.
Matrix clip_to_range(const MatrixView& features, const Schema& schema);

/// Counts the values that lie outside their training range by more than its width.
class RangeWatch {
 public:
  /// The schema must outlive it.
  explicit RangeWatch(const Schema& schema) : schema_(schema) {}

  void see(const MatrixView& features);
  std::optional<std::string> warning(bool clipped) const;

 private:
  struct Farthest {
    double widths = 1;
    std::size_t row = 0;
    std::size_t feature = 0;
    double value = 0;
  };
  const Schema& schema_;
  std::size_t rows_seen_ = 0;
  std::size_t far_values_ = 0;
  Farthest farthest_;
};

}  // namespace foursplit::detail::regression
