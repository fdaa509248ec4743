#include "regression/prediction/predict.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "input/options.hpp"
#include "regression/losses/family.hpp"
#include "regression/prediction/intervals.hpp"
#include "samples/columns/sample_data.hpp"

namespace foursplit::detail::regression {
namespace {

void check_options(const Model& model, RegressionPredictOptions& options) {
  validate(option_table(options));
  if (options.threshold && model.classes.size() != 2)
    fail_option("`threshold` needs a model of two classes, trained with `loss=logistic`");
  if (options.interval) require_intervals(model, *options.interval);
  if (options.clip && !has_ranges(model.schema))
    fail_option("`clip` needs the training ranges, which this older model lacks; train it again");
}

std::vector<double> targets_by_row(const Batch& batch) {
  if (batch.more_targets.empty()) return batch.targets;
  std::vector<double> targets;
  for (std::size_t row = 0; row < batch.targets.size(); ++row) {
    const double first = targets.emplace_back(batch.targets[row]);
    for (const std::vector<double>& more : batch.more_targets)
      targets.push_back(std::isnan(first) ? first : more[row]);
  }
  return targets;
}

std::int64_t class_of(const Model& model, std::span<const double> probabilities,
                      std::optional<double> threshold) {
  if (!threshold) return std::ranges::max_element(probabilities) - probabilities.begin();
  return static_cast<std::int64_t>(probabilities[model.positive] >= *threshold ? model.positive
                                                                               : 1 - model.positive);
}

}  // namespace

// Both storages add a row's terms in one order, so they give the same bits.
std::vector<double> linear_predictors(const Model& model, const MatrixView& features,
                                      std::span<const double> offsets) {
  const std::size_t outputs = model.outputs();
  std::vector<double> eta(rows_of(features) * outputs);
  for (std::size_t at = 0; at < eta.size(); ++at)
    eta[at] = model.intercepts[at % outputs] + (offsets.empty() ? 0 : offsets[at / outputs]);
  for (std::size_t j = 0; j < model.chosen(); ++j) {
    for_each_value({features}, model.term(j), [&](std::size_t row, double value) {
      for (std::size_t c = 0; c < outputs; ++c)
        eta[row * outputs + c] += model.coefficients[j * outputs + c] * value;
    });
  }
  return eta;
}

RegressionPredictions predictions_from(const Model& model, std::vector<double> predictors,
                                       std::optional<double> threshold) {
  RegressionPredictions made{.width = std::max(model.classes.size(), model.outputs())};
  if (model.classes.size() == 2) {  // The one output is the positive class's score against 0 for the other.
    made.values.resize(2 * predictors.size());
    for (std::size_t row = 0; row < predictors.size(); ++row)
      made.values[2 * row + model.positive] = predictors[row];
  } else {
    made.values = std::move(predictors);
  }
  const Link link = model.options.log_target ? Link::log : family_of(model.options.loss).link;
  for (std::size_t row = 0; row < made.rows(); ++row) {
    const std::span<double> values(made.values.data() + row * made.width, made.width);
    invert_link(link, values);
    if (model.is_classifier()) made.classes.push_back(class_of(model, values, threshold));
  }
  return made;
}

Predictor::Predictor(const Model& model, RegressionPredictOptions options)
    : model_(model), options_(options), range_watch_(model.schema) {
  check_options(model, options_);
  options_.clip = options_.clip || model.options.clip;
}

std::vector<double> Predictor::predictors(const Batch& batch) {
  const MatrixView features = view_of(batch.features);
  range_watch_.see(features);
  if (!options_.clip) return linear_predictors(model_, features, batch.offsets);
  const Matrix clipped = clip_to_range(features, model_.schema);
  return linear_predictors(model_, view_of(clipped), batch.offsets);
}

RegressionPredictions Predictor::predict(const Batch& batch) {
  RegressionPredictions made = predictions_from(model_, predictors(batch), options_.threshold);
  if (options_.interval) add_intervals(model_, *options_.interval, made);
  made.ids = batch.ids;
  made.targets = targets_by_row(batch);
  made.events = batch.events;
  made.weights = batch.weights;
  return made;
}

std::vector<std::string> Predictor::warnings(const std::string& source) const {
  std::vector<std::string> found;
  if (const auto warning = range_watch_.warning(options_.clip)) found.push_back(source + ": " + *warning);
  if (const auto warning = options_.interval ? interval_warning(model_, *options_.interval) : std::nullopt)
    found.push_back(*warning);
  return found;
}

std::string name_of(const SampleSource& source) {
  const auto* file = std::get_if<SampleFile>(&source);
  return file != nullptr ? source_name(file->path) : data_of(std::get<Samples>(source))->shape.source;
}

std::vector<std::string> for_each_batch(const SampleSource& source, const Model& model, const Wanted& wanted,
                                        FunctionRef<void(const Batch&)> consume) {
  if (const auto* file = std::get_if<SampleFile>(&source)) {
    const ThreadScope threads(file->options.read.threads);
    return stream_samples(file->path, file->options, model.schema, wanted, consume);
  }
  std::vector<std::string> warnings;
  consume(match_samples(std::get<Samples>(source), model.schema, wanted, &warnings));
  return warnings;
}

}  // namespace foursplit::detail::regression
