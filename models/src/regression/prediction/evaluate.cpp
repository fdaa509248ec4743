#include "regression/prediction/evaluate.hpp"

#include <algorithm>
#include <cmath>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "regression/losses/family.hpp"
#include "regression/prediction/class_scores.hpp"
#include "regression/prediction/concordance.hpp"
#include "regression/prediction/number_scores.hpp"
#include "regression/prediction/predict.hpp"
#include "regression/row_hashes.hpp"

namespace foursplit::detail::regression {
namespace {

/// Sends each row that has a target and a weight to the scores of its kind.
class Scorer {
 public:
  explicit Scorer(const Model& model)
      : model_(model), numbers_(1 + model.more_targets.size(), NumberScores(model)), classes_(model) {}

  void add(const RegressionPredictions& batch) {
    for (std::size_t row = 0; row < batch.rows(); ++row) {
      const double weight = batch.weights.empty() ? 1 : batch.weights[row];
      if (std::isnan(batch.targets[row * numbers_.size()])) {
        ++without_target_;
      } else if (weight > 0) {
        add_row(batch, row, weight);
      }
    }
  }

  Facts scores(const std::string& source, bool balanced) const {
    if (samples_ == 0) fail("{}: no row has a target to compare with", source);
    if (unknown_labels_ == samples_)
      fail("{}: no label is one of the model's classes, {}", source, list_names(model_.classes));
    if (balanced && !model_.is_classifier()) fail_option("`weights=balanced` needs a classifier");
    Facts scores = {{"samples", samples_}};
    if (model_.is_classifier()) {
      scores.update(classes_.results(balanced));
    } else if (!model_.event.empty()) {
      scores.add("events", std::ranges::count(times_, true, &TimedRow::is_event));
      scores.add("concordance", concordance(times_));
    } else {
      scores.update(numbers_.size() == 1 ? numbers_[0].results() : scores_by_target());
    }
    if (with_interval_ > 0) scores.add("coverage", covered_ / with_interval_);
    return scores;
  }

  void warn(const std::string& source, std::vector<std::string>& warnings) const {
    if (without_target_ > 0)
      warnings.push_back(fmt::format("{}: rows left out for lack of a target: {}", source, without_target_));
    if (unknown_labels_ > 0) {
      warnings.push_back(fmt::format("{}: rows counted as wrong, since training never saw their label: {}",
                                     source, unknown_labels_));
    }
  }

 private:
  /// Each score's mean over the targets, and then each target's own.
  Facts scores_by_target() const {
    const std::vector<std::string> names = model_.targets();
    Facts means;
    Facts each;
    for (std::size_t t = 0; t < names.size(); ++t) {
      const Facts own = numbers_[t].results();
      for (const auto& [key, value] : own.members())
        means[key] =
            (t == 0 ? 0 : means.at(key).number()) + value.number() / static_cast<double>(names.size());
      each.add(names[t], own);
    }
    means.add("by_target", std::move(each));
    return means;
  }

  void add_row(const RegressionPredictions& batch, std::size_t row, double weight) {
    ++samples_;
    const double* targets = &batch.targets[row * numbers_.size()];
    const double target = targets[0];
    const std::span<const double> values(batch.values.data() + row * batch.width, batch.width);
    if (model_.is_classifier()) {
      const auto label = static_cast<std::size_t>(target);
      if (label == model_.classes.size()) ++unknown_labels_;
      return classes_.add(label, static_cast<std::size_t>(batch.classes[row]), values, weight);
    }
    if (!batch.events.empty()) return times_.push_back({target, values[0], weight, batch.events[row] == 1});
    for (std::size_t t = 0; t < numbers_.size(); ++t) numbers_[t].add(targets[t], values[t], weight);
    if (batch.lower.empty()) return;
    with_interval_ += weight;
    if (batch.lower[row] <= target && target <= batch.upper[row]) covered_ += weight;
  }

  const Model& model_;
  std::vector<NumberScores> numbers_;  ///< For each target.
  std::vector<TimedRow> times_;
  ClassScores classes_;
  std::size_t samples_ = 0;
  std::size_t without_target_ = 0;
  std::size_t unknown_labels_ = 0;
  double with_interval_ = 0;
  double covered_ = 0;
};

}  // namespace

RegressionEvaluation evaluate(const Model& model, const SampleSource& source,
                              const RegressionPredictOptions& options,
                              const RegressionPredictionsCallback& visit) {
  Predictor predictor(model, options);
  Scorer scorer(model);
  std::uint64_t fingerprint = 0;
  bool balanced = false;
  const TargetRange range = family_of(model.options.loss).range;
  const Wanted wanted{.targets = true,
                      .classes = model.classes,
                      .ids = options.with_ids,
                      .target_name = model.target,
                      .more_targets = model.more_targets,
                      .event = model.event,
                      .nonnegative = range != TargetRange::any,
                      .positive = range == TargetRange::positive};
  RegressionEvaluation evaluation;
  evaluation.warnings = for_each_batch(source, model, wanted, [&](const Batch& batch) {
    const RegressionPredictions predictions = predictor.predict(batch);
    scorer.add(predictions);
    fingerprint += fingerprint_of(view_of(batch.features), batch.targets);
    balanced = batch.balanced;
    if (visit) visit(predictions);
  });
  const std::string name = name_of(source);
  evaluation.scores = scorer.scores(name, balanced);
  evaluation.is_training_data = model.fingerprint == fingerprint;
  std::ranges::move(predictor.warnings(name), std::back_inserter(evaluation.warnings));
  scorer.warn(name, evaluation.warnings);
  return evaluation;
}

}  // namespace foursplit::detail::regression
