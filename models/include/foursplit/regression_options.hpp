#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/option_table.hpp"
#include "foursplit/run.hpp"

namespace foursplit {

enum class Loss { squared, logistic, huber, poisson, cox, gamma, quantile };
enum class Criterion { cv, ebic };
enum class ModelTerms { linear, curves, interactions };
enum class Reference { first, commonest };

/// An empty optional is `auto`. docs/regression.md describes each field under its flag's name.
struct RegressionOptions {
  std::optional<std::int64_t> k = std::nullopt;
  std::optional<double> ridge = std::nullopt;
  std::optional<double> l1 = std::nullopt;
  std::optional<double> lambda = std::nullopt;
  bool intercept = true;
  bool standardize = true;
  Loss loss = Loss::squared;
  std::optional<double> huber_delta = std::nullopt;
  std::string positive = {};
  std::vector<std::string> always = {};
  bool nonnegative = false;
  Bounds bounds = {};
  std::map<std::string, std::string> groups = {};  ///< From a feature's name to its group's.
  std::optional<std::int64_t> folds = std::nullopt;
  Criterion criterion = Criterion::cv;
  std::optional<std::int64_t> max_k = std::nullopt;
  bool path = false;  ///< Fit every size, even with a fixed k.
  std::int64_t stability = 0;
  bool tune_ridge = false;  ///< With a fixed k and no `ridge`, choose it as `auto` would, rather than take 0.
  bool tune_l1 = false;     ///< The same for `l1`.
  RunOptions run = {};
  std::optional<double> quantile = std::nullopt;  ///< For Loss::quantile; the median by default.
  bool certify = false;  ///< Prove the subset best, or bound how far from best it can be.
  bool log_target = false;
  bool clip = false;
  Reference reference = Reference::first;
  std::vector<std::string> increasing = {};
  std::vector<std::string> decreasing = {};
  std::map<std::string, Bounds> feature_bounds = {};  ///< For these features, in place of `bounds`.
  bool balanced = false;  ///< Scale the weights so that each class weighs the same.
  bool nested = false;
  bool held_out = false;         ///< Keep each row's held-out prediction, for SparseRegression::held_out().
  std::string groups_file = {};  ///< Read in place of `groups`.
  std::string bounds_file = {};  ///< Read in place of `feature_bounds`.
  ModelTerms terms = ModelTerms::linear;
};

/// Every field but the two maps.
OptionTable option_table(RegressionOptions& options);

}  // namespace foursplit
