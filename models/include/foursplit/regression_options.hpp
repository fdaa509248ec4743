#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/run.hpp"

namespace foursplit {

enum class Loss { squared, logistic, huber, poisson, cox, gamma, quantile };
enum class Criterion { cv, ebic };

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
};

}  // namespace foursplit
