#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "core/random.hpp"
#include "plot/plot.hpp"

/// Pictures of predictions, in a bounded number of points however many rows there are.
namespace foursplit::cli {

/// A uniform sample of (actual, predicted) pairs.
class Scatter {
 public:
  void add(double actual, double predicted);
  plot::Chart chart() const;
  /// Actual less predicted, against predicted.
  plot::Chart residual_chart() const;
  std::string caption() const;

 private:
  plot::Series points_{.mark = plot::Mark::points};
  std::size_t count_ = 0;
  detail::Random random_{0};
};

struct RankedRow {
  double score = 0;
  double weight = 1;
  bool is_positive = false;
};

/// The true positive rate against the false positive rate, with tied scores as one step. Empty unless both
/// kinds of row occur.
plot::Series roc_curve(std::vector<RankedRow> rows);

/// The share of positive rows against their mean score, in up to ten groups of equal weight, with its
/// standard error. Tied scores stay together.
plot::Series calibration_curve(std::vector<RankedRow> rows);

}  // namespace foursplit::cli
