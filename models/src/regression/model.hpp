#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/fit_record.hpp"
#include "foursplit/regression_options.hpp"
#include "foursplit/regression_predictions.hpp"
#include "foursplit/selection.hpp"
#include "regression/terms/formula.hpp"
#include "samples/columns/schema.hpp"

namespace foursplit::detail::regression {

/// A fitted regression.
struct Model {
  RegressionOptions options;  ///< With each `auto` resolved.
  FitRecord record;
  Schema schema;                     ///< Its features are the chosen ones.
  std::vector<double> intercepts;    ///< One for each output.
  std::vector<double> coefficients;  ///< For each chosen feature or term, its outputs.
  std::vector<FormulaTerm> terms;    ///< Of the schema's features. Empty if the model is linear in them.
  std::map<Index, std::vector<double>> quantiles;  ///< With terms: of its leading numbers, in training.
  std::vector<std::string> classes;
  std::size_t positive = 1;  ///< Of two classes, the one whose log-odds the output is.
  std::string target;
  std::vector<std::string> more_targets;  ///< Of several, each after the first.
  std::string event;                      ///< For times, what told which of them were observed.
  std::size_t samples = 0;
  std::size_t features = 0;
  std::optional<double> rss;
  Selection selection;
  // The first format of model files has none of these three.
  std::vector<double> importance;            ///< Each of the schema's columns' share.
  std::vector<double> residuals;             ///< Quantiles of the scaled held-out residuals, for intervals.
  std::optional<std::uint64_t> fingerprint;  ///< Recognises the training rows.
  // These two are not saved.
  std::optional<double> passes;  ///< The fit's work on the data, in full passes over it.
  RegressionPredictions held_out;

  std::size_t chosen() const { return terms.empty() ? schema.features.size() : terms.size(); }
  FormulaTerm term(std::size_t j) const { return terms.empty() ? plain_term(j) : terms[j]; }
  std::string coefficient_name(std::size_t j) const {
    return term_name(term(j), [this](Index feature) { return feature_name(schema, feature); });
  }
  std::size_t outputs() const { return intercepts.size(); }
  std::vector<std::string> targets() const {
    std::vector<std::string> all = more_targets;
    all.insert(all.begin(), target);
    return all;
  }
  bool is_classifier() const { return !classes.empty(); }
};

/// Throws an OptionError for a field out of range, or for fields that do not go together.
void check_options(RegressionOptions options);
/// Sets the fields whose default depends on the loss alone.
void resolve_defaults(RegressionOptions& options);

/// The places of the coefficients, those of the most important column first. Products follow all others.
std::vector<std::size_t> coefficients_by_column(const Model& model);

/// What `train --json` says of the model, and what `inspect --json` does.
Facts summary_of(const Model& model);
Facts facts_of(const Model& model);

void write_model(ArchiveWriter& archive, const Model& model);
Model read_model(const ArchiveReader& archive);

constexpr const char* model_kind = "regression";

}  // namespace foursplit::detail::regression
