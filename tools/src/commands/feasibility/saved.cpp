#include "commands/feasibility/commands.hpp"
#include "foursplit/feasibility.hpp"
#include "frame/console.hpp"
#include "report/feasibility.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

FeasibilityScores scores_on(const Feasibility& model, const Query& query) {
  FeasibilityScores scores = model.score_file(query.data, query.samples.read);
  console::warn(scores.warnings);
  return scores;
}

class SavedFeasibility final : public SavedModel {
 public:
  explicit SavedFeasibility(const ArchiveReader& archive) : model_(Feasibility::load(archive)) {}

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

  Facts evaluate(const Query& query) const override { return to_facts(scores_on(model_, query)); }
  void inspect(Facts& result) const override { result.update(model_.facts()); }

 private:
  Feasibility model_;
};

}  // namespace

std::unique_ptr<SavedModel> open_feasibility(const ArchiveReader& archive) {
  return std::make_unique<SavedFeasibility>(archive);
}

void report_feasibility(const ArchiveReader& archive, const Query& query, Page& page) {
  const auto model = Feasibility::load(archive);
  std::optional<FeasibilityTest> test;
  if (!query.data.empty()) test = {data_heading(query), scores_on(model, query)};
  report_feasibility(model, test, page);
}

}  // namespace foursplit::cli
