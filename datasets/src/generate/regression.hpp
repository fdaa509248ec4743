#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "storage/matrix.hpp"

namespace foursplit::detail {

enum class TargetKind { numbers, labels, counts };

/// A planted sparse model, and how to draw rows from it.
struct RegressionRecipe {
  std::int64_t features = 100;
  std::int64_t k = 5;
  /// Gaussian features with the correlation ρ^|i−j|.
  double correlation = 0;
  /// If given, each row has this many independent Gaussian entries, at random places.
  std::optional<std::int64_t> entries_per_row;
  /// For numbers, the signal's variance over the noise's. Labels (±1) and counts have no further noise than
  /// their own, and this is the variance of the log-odds or of twice the log-mean.
  double snr = 10;
  /// Random places, signs and sizes from 0.5 to 2, in place of equally spaced ones.
  bool mixed = false;
  TargetKind targets = TargetKind::numbers;
  std::int64_t seed = 0;
};

struct RegressionSample {
  Matrix features;
  std::vector<double> targets;
};

/// One for each feature. Throws an OptionError if the recipe contradicts itself.
std::vector<double> planted_coefficients(const RegressionRecipe& recipe);

/// Different `part`s are independent draws from the one model: a training and a test set.
RegressionSample generate_regression(const RegressionRecipe& recipe, std::size_t rows,
                                     std::uint64_t part = 0);

}  // namespace foursplit::detail
