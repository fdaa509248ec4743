#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/random.hpp"
#include "generate/regression.hpp"
#include "regression/fit.hpp"
#include "support/support.hpp"

namespace foursplit::test::fitter {

using detail::Index;
using detail::Random;
using detail::regression::Fit;
using detail::regression::Linear;
using Column = std::vector<double>;

/// A small problem that is easy to change, and to judge without the fitter.
struct Case {
  std::vector<Column> columns;
  Column targets;
  std::size_t classes = 0;
  Column weights;
  Column offsets;
  std::vector<Index> folds;
  std::size_t fold_count = 0;
  std::vector<Index> groups;
  std::vector<Index> always;
  bool sparse = false;
  bool splitting = true;

  std::size_t rows() const { return targets.size(); }
  std::size_t outputs() const { return classes > 2 ? classes : 1; }
  double weight(std::size_t row) const { return weights.empty() ? 1 : weights[row]; }

  detail::Matrix matrix() const;
  Fit fit(const RegressionOptions& options, const detail::Reducer& reducer, detail::Monitor& monitor) const;
  /// On one thread, unless the options say otherwise.
  Fit fit(RegressionOptions options, const detail::Reducer& reducer = {}) const;
  /// These rows, in this order.
  Case with_rows(const std::vector<std::size_t>& chosen) const;
  /// One row's linear predictors.
  Column predict(const Linear& model, std::size_t row) const;
};

/// Columns with the correlation ρ^|i−j|, of which k at random matter. More than two classes need `classes`.
Case planted(std::uint64_t seed, std::size_t rows, std::size_t columns, std::size_t k,
             Loss loss = Loss::squared, double correlation = 0.5, double snr = 4, std::size_t classes = 2);

/// From the generator, with equally spaced coefficients of 1.
Case generated(const detail::RegressionRecipe& recipe, std::size_t rows, std::uint64_t part = 0);

/// Checks that the supports are equal, and the coefficients to this relative tolerance.
void check_same_model(const Linear& left, const Linear& right, double tolerance);

double coefficient(const Linear& model, Index column, std::size_t output = 0);
double loss_of(const Case& data, const RegressionOptions& options, const Fit& fit);
/// The loss's derivatives in each column's outputs, and last in the intercepts.
std::vector<Column> loss_slopes(const Case& data, const RegressionOptions& options, const Fit& fit);

/// The objective as documented, and how far the model is from its optimality conditions on its own groups,
/// as a slope per row.
struct Verdict {
  double objective = 0;
  double violation = 0;
};
Verdict judge(const Case& data, const RegressionOptions& options, const Fit& fit);

}  // namespace foursplit::test::fitter
