#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/reducer.hpp"
#include "foursplit/regression_options.hpp"
#include "regression/data/fit_input.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::regression {

/// The model of one size.
struct PathPoint {
  std::int64_t k = 0;
  double ridge = 0;
  double l1 = 0;
  double objective = 0;
  double loss = 0;  ///< The objective without its penalties.
  std::optional<Estimate> cv_error;
  std::optional<double> ebic;
  Linear model;
};

struct Fit {
  Linear model;
  Status status = Status::converged;
  double objective = 0;
  double residual = 0;
  std::int64_t k = 0;
  double ridge = 0;
  double l1 = 0;
  std::optional<double> huber_delta;
  std::optional<double> rss;
  std::optional<double> lower_bound;  ///< With `certify`, on the objective of any k groups.
  bool is_certified = false;
  std::optional<Estimate> cv_error;    ///< Mean squared error, or mean deviance for the other losses.
  std::optional<Estimate> null_error;  ///< The same of no features.
  /// With those: each row's η from the fold that did not see it, offsets included, output after output.
  std::vector<double> held_out;
  std::vector<Linear> fold_models;  ///< Those that predicted them.
  /// Columns with a cell that outweighs all their others. Its row counts in neither error.
  std::vector<Index> wild;
  /// Columns that had a place in the model, and were left out since they depend on those in it.
  std::vector<Index> dropped;
  std::vector<PathPoint> path;
  std::vector<double> stability;  ///< Each column's share of selections, if asked for.
  double passes = 0;              ///< The work done on the data, in full passes over it.
  std::vector<std::string> warnings;
};

/// The one fitter. Every process of `reducer` calls it and gets the same result. Of `options` it ignores
/// the fields that hold names, which `input` has as numbers.
Fit fit(const FitInput& input, const RegressionOptions& options, const Reducer& reducer, Monitor& monitor);

/// Deals the rows of positive weight into folds as the fitter does, class by class.
std::vector<Index> assign_folds(const FitInput& input, const RegressionOptions& options, std::size_t parts,
                                std::uint64_t seed, const Reducer& reducer);

}  // namespace foursplit::detail::regression
