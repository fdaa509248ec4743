#include "commands/regression/commands.hpp"
#include "commands/regression/tables.hpp"
#include "core/fail.hpp"
#include "foursplit/regression.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

SampleFile data_of(const Query& query) { return {query.data, query.samples}; }

RegressionPredictOptions options_of(const Query& query) {
  return {.threshold = query.threshold,
          .interval = query.interval,
          .clip = query.clip,
          .with_ids = query.with_ids};
}

class SavedRegression final : public SavedModel {
 public:
  explicit SavedRegression(SparseRegression model) : model_(std::move(model)) {}

  std::string kind() const override { return "regression"; }

  Exit predict(const Query& query, Output& output) const override {
    if (query.probabilities && model_.classes().empty())
      fail_option("`probabilities` needs a model trained with `loss=logistic`");
    if (query.probabilities && query.threshold)
      fail_option("`threshold` decides the labels, so it changes nothing in `probabilities`");
    const PredictionLines lines(model_.summary(), query.probabilities);
    console::warn(
        model_.predict_batches(data_of(query), options_of(query),
                               [&](const RegressionPredictions& batch) { lines.write(batch, output); }));
    return Exit::done;
  }

  Facts evaluate(const Query& query) const override {
    const RegressionEvaluation evaluation = model_.evaluate(data_of(query), options_of(query));
    console::warn(evaluation.warnings);
    if (evaluation.is_training_data)
      console::note("these are the training rows, so the scores flatter the model");
    return evaluation.scores;
  }

  Facts facts() const override { return model_.facts(); }

  HtmlReport report(const Query& query, std::string_view subtitle) const override {
    std::optional<SampleSource> data;
    if (!query.data.empty()) data = data_of(query);
    return report_of(model_, data, options_of(query), subtitle);
  }

 private:
  SparseRegression model_;
};

}  // namespace

std::unique_ptr<SavedModel> saved_model_of(const SparseRegression& model) {
  return std::make_unique<SavedRegression>(model);
}

}  // namespace foursplit::cli
