#include "regression/training/nested.hpp"

#include <algorithm>

#include "core/fail.hpp"
#include "core/random.hpp"
#include "regression/losses/loss.hpp"
#include "regression/prediction/class_scores.hpp"
#include "regression/prediction/predict.hpp"
#include "regression/selection/folds.hpp"
#include "regression/training/fit_model.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail::regression {
namespace {

/// Enough rows for an area under the curve to three digits.
constexpr std::size_t ranked_rows = 1'000'000;

/// The outer folds need a model, and none of the evidence for it.
Model without_extras(Model model) {
  RegressionOptions& options = model.options;
  options.path = options.nested = options.held_out = options.certify = false;
  options.stability = 0;
  if (options.k && !options.tune_ridge && !options.tune_l1) options.folds.reset();
  return model;
}

std::vector<double> without_fold(std::span<const double> weights, const Folds& folds, Index fold) {
  std::vector<double> kept(folds.of_row.size());
  for (std::size_t row = 0; row < kept.size(); ++row)
    kept[row] = folds.of_row[row] == fold ? 0 : weights.empty() ? 1 : weights[row];
  return kept;
}

/// η of all rows by a model that has not seen the fold.
Nested fit_without(const TrainingSet& whole, FitInput input, Model model, const Folds& folds, Index fold,
                   const Reducer& reducer, Monitor& monitor) {
  const TrainingSet set(whole, without_fold(whole.weights, folds, fold));
  const std::vector<double> weights = without_fold(input.weights, folds, fold);
  input.features = set.features;
  input.weights = weights;
  const Status status = fit_model(set, input, model, reducer, monitor).status;
  if (status == Status::interrupted || status == Status::time_limit) return {.stopped = status};
  return {Predictor(model, {}).predictors({.features = set.encode(model.schema), .offsets = set.offsets})};
}

/// The mean over the folds, since their models' scores are not on one scale. Where no fold has both classes,
/// the rows of all are ranked together.
std::optional<double> mean_auc(const TrainingSet& set, const Data& data, const Folds& folds,
                               std::span<const double> predictors) {
  struct FoldRow {
    RankedRow row;
    std::size_t fold;
  };
  const std::size_t stride = 1 + set.total_rows / ranked_rows;
  std::vector<FoldRow> own;
  for (std::size_t row = 0; row < data.rows; ++row) {
    if (data.weights[row] > 0 && mix(0, set.first_row + row) % stride == 0)
      own.push_back({{predictors[row], data.weights[row], data.input.targets[row] == 1}, folds.of_row[row]});
  }
  std::vector<RankedRow> all;
  std::vector<std::vector<RankedRow>> by_fold(folds.used.back() + 1);
  for (const FoldRow& one : gather_items(data.reducer, own)) {
    all.push_back(one.row);
    by_fold[one.fold].push_back(one.row);
  }
  double areas = 0;
  double weight = 0;
  for (std::size_t f = 0; f < folds.used.size(); ++f) {
    const std::optional<double> area = area_under_curve(std::move(by_fold[folds.used[f]]));
    areas += area.value_or(0) * folds.weights[f];
    weight += area ? folds.weights[f] : 0;
  }
  return weight > 0 ? areas / weight : area_under_curve(std::move(all));
}

}  // namespace

Nested validate_nested(const TrainingSet& set, const FitInput& input, const Model& unfitted, Model& model,
                       const Reducer& reducer, Monitor& monitor) {
  // The folds and the loss are those of `cv_error`, so that the two can be compared.
  const Data data(input, model.options, reducer);
  const Folds folds(data);
  if (folds.used.size() < 3 && (input.fold_count > 0 || set.total_rows < 4))
    fail("{}: `nested` needs three folds: one to hold out, and two for the choice", set.source);
  const auto loss = family_of(model.options.loss).bind(data);
  const Model start = without_extras(unfitted);
  const std::size_t outputs = model.outputs();
  std::vector<double> held_out(data.rows * outputs);
  std::vector<double> losses;
  for (const Index fold : folds.used) {
    monitor.progress("validating in outer folds",
                     static_cast<double>(losses.size()) / static_cast<double>(folds.used.size()));
    const auto [predictors, stopped] = fit_without(set, input, start, folds, fold, reducer, monitor);
    if (stopped) return {.stopped = stopped};
    std::vector<double> by_output(predictors.size());
    for (std::size_t at = 0; at < by_output.size(); ++at) {
      const std::size_t row = at / outputs;
      by_output[at % outputs * data.rows + row] = predictors[at];
      if (folds.of_row[row] == fold) held_out[at] = predictors[at];
    }
    losses.push_back(data.sum(loss->held_out_loss(weights_where(data, folds.of_row, fold, true), by_output)));
  }
  const Estimate error = folds.estimate(losses);
  model.selection.nested_error = error.mean;
  model.selection.nested_standard_error = error.standard_error;
  if (model.classes.size() == 2) model.selection.nested_auc = mean_auc(set, data, folds, held_out);
  return {std::move(held_out)};
}

}  // namespace foursplit::detail::regression
