#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace foursplit {

/// The regression model of one size. Unless the options asked for the path, a size that was only validated
/// has no intercepts or coefficients, and its objective and loss are NaN.
struct PathStep {
  std::int64_t k = 0;
  double ridge = 0;
  double l1 = 0;
  double objective = 0;
  double loss = 0;  ///< The objective without its penalties.
  std::optional<double> cv_error = std::nullopt;
  std::optional<double> cv_standard_error = std::nullopt;
  std::optional<double> ebic = std::nullopt;
  std::vector<double> intercepts = {};  ///< One, or one for each of more than two classes.
  std::map<std::string, std::vector<double>> coefficients = {};  ///< By feature, as many each.
};

/// The evidence for a regression model. What was not asked for or needed is empty.
struct Selection {
  /// On held-out rows: the mean squared error, or the mean deviance for the other losses.
  std::optional<double> cv_error = std::nullopt;
  std::optional<double> cv_standard_error = std::nullopt;
  std::vector<PathStep> path = {};
  /// The share of half-samples that chose a feature, if any did.
  std::map<std::string, double> stability = {};
  std::optional<double> null_error = std::nullopt;  ///< As `cv_error`, of a model without features.
  /// As `cv_error`, on rows that took no part in any choice.
  std::optional<double> nested_error = std::nullopt;
  std::optional<double> nested_standard_error = std::nullopt;
  std::optional<double> nested_auc = std::nullopt;  ///< For two classes.
  /// With `certify`: no model of at most k features has a lower objective.
  std::optional<double> lower_bound = std::nullopt;
  std::optional<double> gap = std::nullopt;  ///< Between the two, as a share of the objective.
  bool certified = false;                    ///< Whether the subset is proved best.
};

}  // namespace foursplit
