#include "commands/feasibility/commands.hpp"
#include "foursplit/feasibility.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

class SavedFeasibility final : public SavedModel {
 public:
  explicit SavedFeasibility(Feasibility model) : model_(std::move(model)) {}

  std::string kind() const override { return "feasibility"; }

  Exit predict(const Query& query, Output& output) const override {
    const RepairFileOptions options{.keep_given = query.keep_given,
                                    .with_ids = query.with_ids,
                                    .with_status = query.with_status,
                                    .near_weights = query.near_weights,
                                    .run = query.run,
                                    .read = query.samples.read,
                                    .warn = [](const std::string& warning) { console::warn(warning); }};
    return model_.predict_file(query.data, output.stream(), options) == 0 ? Exit::done : Exit::stopped_early;
  }

  Facts evaluate(const Query& query) const override {
    const FeasibilityScores scores = model_.score_file(query.data, query.samples.read);
    console::warn(scores.warnings);
    return to_facts(scores);
  }

  Facts facts() const override { return model_.facts(); }

  HtmlReport report(const Query& query, std::string_view subtitle) const override {
    std::optional<FeasibilityTest> test;
    if (!query.data.empty()) test = {query.data_heading(), model_.score_file(query.data, query.samples.read)};
    return report_of(model_, test, subtitle);
  }

 private:
  Feasibility model_;
};

}  // namespace

std::unique_ptr<SavedModel> saved_model_of(const Feasibility& model) {
  return std::make_unique<SavedFeasibility>(model);
}

}  // namespace foursplit::cli
