#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "foursplit/facts.hpp"
#include "foursplit/option_table.hpp"
#include "foursplit/samples.hpp"

namespace foursplit {

/// A file that is read a batch at a time. Columns that the options name replace those of the training.
struct SampleFile {
  std::filesystem::path path;
  SampleOptions options = {};
};

using SampleSource = std::variant<Samples, SampleFile>;

struct RegressionPredictOptions {
  /// Of two classes, the positive one is predicted from this probability on. By default the likelier one is.
  std::optional<double> threshold = std::nullopt;
  /// The share of targets that `lower` and `upper` should enclose. The model must have been cross-validated.
  std::optional<double> interval = std::nullopt;
  bool clip = false;  ///< Hold each input within its training range, even if the model does not.
  bool with_ids = false;
};

OptionTable option_table(RegressionPredictOptions& options);

/// Consecutive rows. What was not asked for, or does not apply, is empty.
struct RegressionPredictions {
  std::size_t width = 1;  ///< How many values a row has.
  /// Row by row: each predicted target, Cox's η, or a classifier's probability of each class.
  std::vector<double> values = {};
  std::vector<std::int64_t> classes = {};  ///< The predicted class, as its place in classes().
  std::vector<double> lower = {};
  std::vector<double> upper = {};
  std::vector<std::string> ids = {};
  /// When evaluating: the target or its class's place, and NaN if it is missing. A label that the model lacks
  /// has the place after the last. Several targets lie as `values` do, and a row lacks all or none.
  std::vector<double> targets = {};
  std::vector<double> weights = {};  ///< When evaluating with weights.
  std::vector<double> events = {};   ///< When evaluating times: 1 where one was observed, 0 where censored.
  std::vector<std::string> warnings = {};

  std::size_t rows() const { return values.size() / width; }
};

using RegressionPredictionsCallback = std::function<void(const RegressionPredictions& batch)>;

struct RegressionEvaluation {
  Facts scores = {};  ///< What `evaluate --json` prints.
  /// The rows are those that the model was fitted on, so the scores flatter it.
  bool is_training_data = false;
  std::vector<std::string> warnings = {};
};

}  // namespace foursplit
