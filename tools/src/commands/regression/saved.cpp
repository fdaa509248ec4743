#include "commands/regression/commands.hpp"
#include "commands/regression/tables.hpp"
#include "core/fail.hpp"
#include "foursplit/regression.hpp"
#include "frame/console.hpp"
#include "report/regression.hpp"
#include "report/sections.hpp"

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
  explicit SavedRegression(const ArchiveReader& archive) : model_(SparseRegression::load(archive)) {}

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

  void inspect(Facts& result) const override { result = model_.facts(); }

 private:
  SparseRegression model_;
};

}  // namespace

std::unique_ptr<SavedModel> open_regression(const ArchiveReader& archive) {
  return std::make_unique<SavedRegression>(archive);
}

void report_regression(const ArchiveReader& archive, const Query& query, Page& page) {
  std::optional<SampleSource> data;
  if (!query.data.empty()) data = data_of(query);
  console::warn(report_regression(SparseRegression::load(archive), data, options_of(query), page));
}

}  // namespace foursplit::cli
