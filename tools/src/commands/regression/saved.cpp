
#include "commands/regression/commands.hpp"
#include "commands/regression/evaluation.hpp"
#include "core/fail.hpp"
#include "frame/console.hpp"
#include "input/options.hpp"
#include "write/csv.hpp"

namespace foursplit::cli {
namespace {

class SavedRegression final : public SavedModel {
 public:
  explicit SavedRegression(const ArchiveReader& archive) : model_(regression::read_model(archive)) {}

  Exit predict(const Query& query, Output& output) const override {
    if (query.probabilities && !model_.is_classifier())
      fail_option("--probabilities needs a model trained with --loss logistic");
    const auto write = [&](const Batch& batch) {
      const regression::Responses responses(model_, batch);
      std::string lines;
      for (std::size_t row = 0; row < responses.rows(); ++row) {
        if (query.with_ids) {
          append_cell(lines, batch.ids[row]);
          lines += ',';
        }
        append_prediction(lines, responses, row, query.probabilities);
        lines += '\n';
      }
      output.write(lines);
    };
    console::warn(stream_samples(query.data, query.samples, model_.schema, {.ids = query.with_ids}, write));
    return Exit::done;
  }

  Facts evaluate(const Query& query) const override {
    regression::Metrics metrics = measure_errors(model_, query, [](const Batch&) {});
    const std::string source = source_name(query.data);
    if (const std::size_t count = metrics.without_target()) {
      console::warn(fmt::format("{}: rows left out for lack of a target: {}", source, count));
    }
    if (const std::size_t count = metrics.unknown_labels()) {
      console::warn(
          fmt::format("{}: rows counted as wrong, since training never saw their label: {}", source, count));
    }
    return scores_of(metrics);
  }

  void inspect(Facts& result) const override {
    describe_regression(model_, result);
    const auto outputs_at = [this](const double* first) {
      return model_.outputs() == 1 ? Facts(*first)
                                   : Facts(std::vector<double>(first, first + model_.outputs()));
    };
    result["intercept"] = outputs_at(model_.intercepts.data());
    Facts& coefficients = result["coefficients"] = Facts::object();
    for (std::size_t j = 0; j < model_.chosen(); ++j) {
      coefficients[feature_name(model_.schema, j)] = outputs_at(&model_.coefficients[j * model_.outputs()]);
    }
  }

 private:
  void append_prediction(std::string& text, const regression::Responses& responses, std::size_t row,
                         bool probabilities) const {
    if (model_.is_classifier() && !probabilities)
      return append_cell(text, model_.classes[responses.likeliest(row)]);
    if (model_.classes.size() == 2) return append_number(text, responses[row][model_.positive]);
    for (std::size_t c = 0; c < responses[row].size(); ++c)
      append_number(text += c > 0 ? "," : "", responses[row][c]);
  }

  regression::Model model_;
};

}  // namespace

std::unique_ptr<SavedModel> open_regression(const ArchiveReader& archive) {
  return std::make_unique<SavedRegression>(archive);
}

}  // namespace foursplit::cli
