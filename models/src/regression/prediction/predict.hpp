#pragma once

#include <span>
#include <vector>

#include "regression/model.hpp"
#include "samples/prediction/batches.hpp"

namespace foursplit::detail::regression {

/// For each row, the expected target, or a classifier's probability of each class.
class Responses {
 public:
  Responses(const Model& model, const Batch& batch);

  std::size_t rows() const { return values_.size() / width_; }
  std::span<const double> operator[](std::size_t row) const {
    return {values_.data() + row * width_, width_};
  }
  /// A classifier's most probable class; the first of equals.
  std::size_t likeliest(std::size_t row) const;

 private:
  std::size_t width_;
  std::vector<double> values_;
};

}  // namespace foursplit::detail::regression
