#include <algorithm>

#include "cells/number.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "foursplit/make_samples.hpp"
#include "regression/access.hpp"
#include "regression/prediction/predict.hpp"
#include "samples/memory/samples_from.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit {

using namespace detail;
using regression::Model;
using regression::Responses;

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
    const std::size_t input = input_of(schema, j);
    arma::vec values(chosen.values.data() + j * chosen.rows, chosen.rows, false, true);
    values = features.col(input);
    if (!values.is_finite()) fail("column {} of the matrix, counted from 0, is not finite", input);
  }
  return {.features = std::move(chosen)};
}

Batch batch_of(const Model& model, const Samples& samples) { return match_samples(samples, model.schema); }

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

arma::vec predictions_of(const Model& model, const Batch& batch) {
  const Responses responses(model, batch);
  const std::vector<double> classes = class_values(model);
  arma::vec predicted(responses.rows());
  for (std::size_t row = 0; row < responses.rows(); ++row) {
    predicted[row] = classes.empty() ? responses[row][0] : classes[responses.likeliest(row)];
  }
  return predicted;
}

arma::mat probabilities_of(const Model& model, const Batch& batch) {
  require_classifier(model);
  const Responses responses(model, batch);
  arma::mat probabilities(responses.rows(), model.classes.size());
  for (std::size_t row = 0; row < responses.rows(); ++row) {
    for (std::size_t c = 0; c < model.classes.size(); ++c) probabilities.at(row, c) = responses[row][c];
  }
  return probabilities;
}

std::size_t checked_output(const Model& model, std::int64_t output) {
  if (output < 0 || output >= std::ssize(model.intercepts))
    fail("output {} is not among the model's {}", output, model.outputs());
  return output;
}

template <class Destination>
void save_to(const Model& model, Destination& destination) {
  ArchiveWriter archive(regression::model_kind);
  regression::write_model(archive, model);
  archive.save(destination);
}

}  // namespace

SparseRegression::SparseRegression(RegressionOptions options) : options_(std::move(options)) {
  regression::check_options(options_);
}

const Model& SparseRegression::fitted() const {
  if (!model_) fail("the model has not been fitted");
  return *model_;
}

FitReport SparseRegression::fit(const Samples& samples) {
  return regression::Access::fit(*this, samples, {});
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
  return predictions_of(fitted(), batch_of(fitted(), samples));
}
arma::vec SparseRegression::predict(const arma::mat& features) const {
  return predictions_of(fitted(), batch_of(fitted(), features));
}
arma::vec SparseRegression::predict(const arma::sp_mat& features) const {
  return predictions_of(fitted(), batch_of(fitted(), features));
}

arma::mat SparseRegression::probabilities(const Samples& samples) const {
  return probabilities_of(fitted(), batch_of(fitted(), samples));
}
arma::mat SparseRegression::probabilities(const arma::mat& features) const {
  return probabilities_of(fitted(), batch_of(fitted(), features));
}
arma::mat SparseRegression::probabilities(const arma::sp_mat& features) const {
  return probabilities_of(fitted(), batch_of(fitted(), features));
}

std::vector<std::string> SparseRegression::predict_labels(const Samples& samples) const {
  require_classifier(fitted());
  const Responses responses(*model_, batch_of(*model_, samples));
  std::vector<std::string> labels(responses.rows());
  for (std::size_t row = 0; row < labels.size(); ++row)
    labels[row] = model_->classes[responses.likeliest(row)];
  return labels;
}

std::map<std::string, double> SparseRegression::selected(std::int64_t output) const {
  const std::size_t first = checked_output(fitted(), output);
  std::map<std::string, double> named;
  for (std::size_t j = 0; j < model_->chosen(); ++j) {
    named[feature_name(model_->schema, j)] = model_->coefficients[j * model_->outputs() + first];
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
    values[input_of(schema, j)] = model_->coefficients[j * model_->outputs() + first];
  }
  return values;
}

double SparseRegression::intercept(std::int64_t output) const {
  return fitted().intercepts[checked_output(fitted(), output)];
}
const std::vector<std::string>& SparseRegression::classes() const { return fitted().classes; }
const RegressionOptions& SparseRegression::options() const { return model_ ? model_->options : options_; }
const Selection& SparseRegression::selection() const { return fitted().selection; }

void SparseRegression::save(const std::filesystem::path& path) const { save_to(fitted(), path); }
void SparseRegression::save(std::ostream& stream) const { save_to(fitted(), stream); }
SparseRegression SparseRegression::load(const std::filesystem::path& path) {
  return regression::Access::load(ArchiveReader(path));
}
SparseRegression SparseRegression::load(std::istream& stream) {
  return regression::Access::load(ArchiveReader(stream));
}

}  // namespace foursplit
