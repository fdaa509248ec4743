#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/fit_record.hpp"
#include "core/reducer.hpp"
#include "foursplit/regression_options.hpp"
#include "foursplit/samples.hpp"
#include "foursplit/selection.hpp"
#include "samples/columns/schema.hpp"

namespace foursplit::detail::regression {

/// A fitted regression: all that its file holds.
struct Model {
  RegressionOptions options;  ///< With each `auto` resolved.
  FitRecord record;
  Schema schema;                     ///< Its features are the chosen ones.
  std::vector<double> intercepts;    ///< One for each output.
  std::vector<double> coefficients;  ///< For each chosen feature, its outputs.
  std::vector<std::string> classes;
  std::size_t positive = 1;  ///< Of two classes, the one whose log-odds the output is.
  std::string target;
  std::size_t samples = 0;
  std::size_t features = 0;
  std::optional<double> rss;
  Selection selection;

  std::size_t chosen() const { return schema.features.size(); }
  std::size_t outputs() const { return intercepts.size(); }
  bool is_classifier() const { return !classes.empty(); }
};

/// The flags of the fields that are plain values; those of RunOptions too.
OptionTable option_table(RegressionOptions& options);
/// Throws an OptionError for a field out of range, or for fields that do not go together.
void check_options(RegressionOptions options);

struct Trained {
  Model model;
  FitReport report;
  std::vector<std::string> notes;  ///< Choices made for the user.
  bool has_two_targets = false;
  double passes = 0;
};

/// Every process of `reducer` calls it with its own rows. A file of groups replaces `options.groups`.
Trained train(const Samples& samples, const RegressionOptions& options, const Reducer& reducer = {},
              const std::filesystem::path& groups_file = {});

void write_model(ArchiveWriter& archive, const Model& model);
Model read_model(const ArchiveReader& archive);

constexpr const char* model_kind = "regression";

}  // namespace foursplit::detail::regression
