#include <algorithm>

#include "cells/number.hpp"
#include "common/facade.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "foursplit/make_samples.hpp"
#include "foursplit/regression.hpp"
#include "regression/export/program.hpp"
#include "regression/prediction/evaluate.hpp"
#include "regression/prediction/predict.hpp"
#include "regression/terms/effects.hpp"
#include "regression/training/train.hpp"
#include "samples/memory/samples_from.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit {

using namespace detail;
using regression::FormulaTerm;
using regression::Model;
using regression::Predictor;

namespace {

constexpr std::uint64_t widest_coefficients = std::uint64_t{1} << 28U;

/// The matrix column that holds a chosen feature.
std::size_t input_of(const Schema& schema, std::size_t feature) {
  const SourceColumn& column = schema.columns[schema.features[feature].column];
  if (schema.features[feature].level)
    fail("the model uses the text column {}, so its features go by name alone", quote(column.name));
  if (column.input >= schema.inputs)
    fail("the model's column {} is not among its inputs", quote(column.name));
  return column.input;
}

/// The model's features among a matrix's columns.
template <class ArmaMatrix>
Batch batch_of(const Model& model, const ArmaMatrix& features) {
  const Schema& schema = model.schema;
  if (features.n_cols != schema.inputs) {
    fail("the matrix has {} columns, but the model was fitted on {}", features.n_cols, schema.inputs);
  }
  if (schema.has_offset) fail("the model needs offsets: give them through make_samples");
  DenseMatrix chosen{features.n_rows, schema.features.size(),
                     Buffer<double>(features.n_rows * schema.features.size(), 0.0)};
  for (std::size_t j = 0; j < chosen.columns; ++j) {
    if (schema.features[j].marks_missing) continue;  // A matrix has no missing cells.
    const std::size_t input = input_of(schema, j);
    arma::vec values(chosen.values.data() + j * chosen.rows, chosen.rows, false, true);
    values = features.col(input);
    if (!values.is_finite()) fail("column {} of the matrix, counted from 0, is not finite", input);
  }
  return {.features = std::move(chosen)};
}

template <class ArmaMatrix>
RegressionPredictions predict_matrix(const Model& model, const ArmaMatrix& features) {
  return Predictor(model, {}).predict(batch_of(model, features));
}

void require_classifier(const Model& model) {
  if (!model.is_classifier()) fail("only a model with the logistic loss has classes");
}

/// What predict() returns for each class.
std::vector<double> class_values(const Model& model) {
  const bool numeric = std::ranges::all_of(
      model.classes, [](const std::string& label) { return parse_plain_number(label).has_value(); });
  std::vector<double> values(model.classes.size());
  for (std::size_t c = 0; c < values.size(); ++c) {
    values[c] = numeric ? *parse_plain_number(model.classes[c]) : static_cast<double>(c);
  }
  return values;
}

arma::vec vector_of(const Model& model, const RegressionPredictions& made) {
  if (!model.more_targets.empty())
    fail("the model has {} targets: predictions() gives them all", model.outputs());
  if (!model.is_classifier()) return {made.values};
  const std::vector<double> classes = class_values(model);
  arma::vec predicted(made.rows());
  for (std::size_t row = 0; row < made.rows(); ++row) predicted[row] = classes[made.classes[row]];
  return predicted;
}

arma::mat probabilities_of(const Model& model, const RegressionPredictions& made) {
  require_classifier(model);
  return arma::mat(made.values.data(), made.width, made.rows()).t();
}

template <class Item>
void append(std::vector<Item>& all, const std::vector<Item>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

std::size_t checked_output(const Model& model, std::int64_t output) {
  if (output < 0 || output >= std::ssize(model.intercepts))
    fail("output {} is not among the model's {}", output, model.outputs());
  return output;
}

}  // namespace

SparseRegression::SparseRegression(RegressionOptions options) : options_(std::move(options)) {
  regression::check_options(options_);
}

const Model& SparseRegression::fitted() const { return require_fitted(model_); }

FitReport SparseRegression::fit(const Samples& samples) { return fit(samples, Reducer()); }

FitReport SparseRegression::fit(const Samples& samples, const Reducer& reducer) {
  regression::Trained trained = regression::train(samples, options_, reducer);
  model_ = std::make_shared<Model>(std::move(trained.model));
  return trained.report;
}

FitReport SparseRegression::fit(const arma::mat& features, const arma::vec& targets) {
  const ThreadScope threads(options_.run.threads);
  return fit(samples_borrowing(DenseView{features.n_rows, features.n_cols, features.memptr()},
                               {.targets = {targets.memptr(), targets.n_elem}}));
}

FitReport SparseRegression::fit(const arma::sp_mat& features, const arma::vec& targets) {
  const ThreadScope threads(options_.run.threads);
  return fit(make_samples(features, targets));
}

arma::vec SparseRegression::predict(const Samples& samples) const {
  return vector_of(fitted(), predictions(samples));
}
arma::vec SparseRegression::predict(const arma::mat& features) const {
  return vector_of(fitted(), predict_matrix(fitted(), features));
}
arma::vec SparseRegression::predict(const arma::sp_mat& features) const {
  return vector_of(fitted(), predict_matrix(fitted(), features));
}

arma::mat SparseRegression::probabilities(const Samples& samples) const {
  return probabilities_of(fitted(), predictions(samples));
}
arma::mat SparseRegression::probabilities(const arma::mat& features) const {
  return probabilities_of(fitted(), predict_matrix(fitted(), features));
}
arma::mat SparseRegression::probabilities(const arma::sp_mat& features) const {
  return probabilities_of(fitted(), predict_matrix(fitted(), features));
}

std::vector<std::string> SparseRegression::predict_labels(const Samples& samples) const {
  require_classifier(fitted());
  std::vector<std::string> labels;
  for (const std::int64_t place : predictions(samples).classes) labels.push_back(model_->classes[place]);
  return labels;
}

RegressionPredictions SparseRegression::predictions(const SampleSource& data,
                                                    const RegressionPredictOptions& options) const {
  RegressionPredictions all;
  all.warnings = predict_batches(data, options, [&all](const RegressionPredictions& batch) {
    all.width = batch.width;
    append(all.values, batch.values);
    append(all.classes, batch.classes);
    append(all.lower, batch.lower);
    append(all.upper, batch.upper);
    append(all.ids, batch.ids);
  });
  return all;
}

std::vector<std::string> SparseRegression::predict_batches(
    const SampleSource& data, const RegressionPredictOptions& options,
    const RegressionPredictionsCallback& consume) const {
  Predictor predictor(fitted(), options);
  std::vector<std::string> warnings =
      regression::for_each_batch(data, *model_, {.ids = options.with_ids},
                                 [&](const Batch& batch) { consume(predictor.predict(batch)); });
  append(warnings, predictor.warnings(regression::name_of(data)));
  return warnings;
}

RegressionEvaluation SparseRegression::evaluate(const SampleSource& data,
                                                const RegressionPredictOptions& options,
                                                const RegressionPredictionsCallback& visit) const {
  return regression::evaluate(fitted(), data, options, visit);
}

std::map<std::string, double> SparseRegression::selected(std::int64_t output) const {
  const std::size_t first = checked_output(fitted(), output);
  std::map<std::string, double> named;
  for (std::size_t j = 0; j < model_->chosen(); ++j) {
    named[model_->coefficient_name(j)] = model_->coefficients[j * model_->outputs() + first];
  }
  return named;
}

arma::vec SparseRegression::coefficients(std::int64_t output) const {
  const std::size_t first = checked_output(fitted(), output);
  const Schema& schema = model_->schema;
  if (schema.inputs > widest_coefficients)
    fail("a vector cannot hold {} indices: use selected()", schema.inputs);
  arma::vec values(schema.inputs, arma::fill::zeros);
  for (std::size_t j = 0; j < model_->chosen(); ++j) {
    const FormulaTerm term = model_->term(j);
    const Index feature = term.factors[0].feature;
    if (!term.is_plain() || schema.features[feature].marks_missing)
      fail("the term {} has no position among the columns: use selected()",
           quote(model_->coefficient_name(j)));
    values[input_of(schema, feature)] = model_->coefficients[j * model_->outputs() + first];
  }
  return values;
}

double SparseRegression::intercept(std::int64_t output) const {
  return fitted().intercepts[checked_output(fitted(), output)];
}

std::int64_t SparseRegression::inputs() const { return static_cast<std::int64_t>(fitted().schema.inputs); }

std::map<std::string, std::int64_t> SparseRegression::used_columns() const {
  std::map<std::string, std::int64_t> places;
  for (const SourceColumn& column : fitted().schema.columns)
    places[column.name] = static_cast<std::int64_t>(column.input);
  return places;
}

std::vector<std::string> SparseRegression::output_names() const {
  return fitted().classes.size() > 2 ? model_->classes : model_->targets();
}
const std::vector<std::string>& SparseRegression::classes() const { return fitted().classes; }
const RegressionOptions& SparseRegression::options() const { return model_ ? model_->options : options_; }
const Selection& SparseRegression::selection() const { return fitted().selection; }
const RegressionPredictions& SparseRegression::held_out() const { return fitted().held_out; }
Facts SparseRegression::summary() const { return regression::summary_of(fitted()); }
Facts SparseRegression::facts() const { return regression::facts_of(fitted()); }
const ResidualHistory& SparseRegression::history() const { return fitted().record.history; }

Facts SparseRegression::effects() const { return regression::effects_of(fitted(), output_names()); }

std::string SparseRegression::source(Language language) const {
  const regression::Program program(fitted());
  if (language == Language::sql) return sql_source(program);
  return language == Language::c ? c_source(program) : python_source(program);
}

void SparseRegression::save(const std::filesystem::path& path) const {
  save_model(regression::model_kind, fitted(), path);
}
void SparseRegression::save(std::ostream& stream) const {
  save_model(regression::model_kind, fitted(), stream);
}
SparseRegression SparseRegression::load(const std::filesystem::path& path) {
  return load(ArchiveReader(path));
}
SparseRegression SparseRegression::load(std::istream& stream) { return load(ArchiveReader(stream)); }

SparseRegression SparseRegression::load(const ArchiveReader& archive) {
  SparseRegression loaded;
  loaded.model_ = std::make_shared<Model>(regression::read_model(archive));
  archive.decode(regression::model_kind,
                 [&] { loaded.options_ = detail::requested_options(*loaded.model_); });
  return loaded;
}

}  // namespace foursplit
