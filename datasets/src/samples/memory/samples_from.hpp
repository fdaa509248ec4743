#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "foursplit/samples.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// What may come with a matrix in memory. What is empty is absent.
struct SampleArrays {
  std::span<const double> targets;
  std::span<const std::string> labels;
  std::span<const std::string> names;
  std::span<const double> weights;
  std::span<const double> offsets;
  std::span<const std::int64_t> folds;
  std::span<const double> events;
  std::span<const std::vector<double>> more_targets;
};
SampleArrays arrays_of(std::span<const double> targets, const SampleDetails& details);

/// Throws if a length is wrong, or a number is not finite.
Samples samples_from(Matrix features, const SampleArrays& arrays);
/// The same without a copy of the features, which must outlive the samples or the owner.
Samples samples_borrowing(const MatrixView& features, const SampleArrays& arrays,
                          std::shared_ptr<const void> owner = nullptr);

}  // namespace foursplit::detail
