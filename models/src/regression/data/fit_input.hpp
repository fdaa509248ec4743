#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/reducer.hpp"
#include "foursplit/regression_options.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail::regression {

/// In place of the fold that a fit leaves out.
constexpr std::size_t no_fold = SIZE_MAX;

/// This process's rows as plain numbers, checked already: all finite, weights at least 0, and targets
/// in their loss's range.
struct FitInput {
  MatrixView features;
  std::span<const double> targets;  ///< For the logistic loss the class, from 0; of two, 1 is positive.
  std::size_t classes = 0;          ///< 0 unless the loss is logistic.
  std::span<const double> weights;  ///< Empty for all 1.
  std::span<const double> offsets;  ///< Empty for all 0.
  std::span<const Index> folds;     ///< The user's fold of each row, below fold_count.
  std::size_t fold_count = 0;       ///< 0 leaves the folds to the fit.
  std::span<const Index> groups;    ///< Each column's group, from 0 without gaps. Empty: each is its own.
  std::span<const Index> always;    ///< Columns that are kept and do not count towards k.
  bool splitting = true;            ///< False skips the splitting stage, to measure what it earns.
  std::size_t target_columns = 1;   ///< Several lie one after the other in `targets`.
  std::span<const double> events;   ///< If the targets are times: 1 where one was observed, 0 where censored.
  std::span<const Bounds> bounds;   ///< For each column, in place of the options'. Each includes 0.

  /// Columns that were picked by looking at the targets: which of them each fold may use, and last, which a
  /// fit on all rows may. Empty for all columns everywhere.
  std::span<const std::vector<bool>> offered;

  /// How many predictors a row has.
  std::size_t outputs() const { return classes > 2 ? classes : target_columns; }
  /// Folds get equal shares of each stratum: of each class, or of the events and the rest.
  std::size_t strata() const { return classes > 0 ? classes : events.empty() ? 1 : 2; }
  std::size_t stratum(std::size_t row) const {
    return static_cast<std::size_t>(classes > 0 ? targets[row] : events.empty() ? 0 : events[row]);
  }
};

/// A linear model in the data's units. It has an output for each target, or for each of more than two
/// classes.
struct Linear {
  std::vector<double> intercepts;
  std::vector<Index> columns;        ///< Rising; each has a nonzero coefficient.
  std::vector<double> coefficients;  ///< For each of those columns, its outputs.
};

struct Estimate {
  double mean = 0;
  double standard_error = 0;
};

}  // namespace foursplit::detail::regression
