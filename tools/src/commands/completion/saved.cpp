#include <fmt/format.h>

#include "cells/number_text.hpp"
#include "commands/completion/commands.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "foursplit/completion.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

RatingOptions reading_of(const Query& query) {
  return {.columns = query.columns, .read = query.samples.read};
}

Ratings read_truth(const MatrixCompletion& model, const Query& query) {
  return model.read(query.data, Purpose::evaluating, reading_of(query));
}

void write_lines(const std::vector<double>& numbers, std::size_t per_line, Output& output) {
  constexpr std::size_t block = 4096;
  std::vector<std::string> texts(numbers.size() / block + 1);
  parallel_blocks(numbers.size(), block, [&](std::size_t begin, std::size_t end) {
    std::string text;
    for (std::size_t at = begin; at < end; ++at) {
      append_number(text, numbers[at]);
      text += (at + 1) % per_line == 0 ? '\n' : ',';
    }
    texts[begin / block] = std::move(text);
  });
  for (const std::string& text : texts) output.write(text);
}

class SavedCompletion final : public SavedModel {
 public:
  explicit SavedCompletion(MatrixCompletion model) : model_(std::move(model)) {}

  std::string kind() const override { return "completion"; }

  Exit predict(const Query& query, Output& output) const override {
    if (model_.holds_grid(query.data, reading_of(query))) {
      if (query.interval)
        fail_option("--interval is for pairs; for a grid, --draws shows how uncertain the holes are");
      console::warn(model_.fill_file(query.data, {&output.stream()},
                                     {.round = query.round, .read = query.samples.read}));
      return Exit::done;
    }
    if (query.round) fail_option("--round is for a grid, and this is read as pairs");
    const auto write = [&](const std::vector<double>& batch) {
      write_lines(batch, query.interval ? 3 : 1, output);
    };
    const FilePredictions made =
        query.interval ? model_.predict_file(query.data, *query.interval, write, reading_of(query))
                       : model_.predict_file(query.data, write, reading_of(query));
    console::warn(made.warnings);
    if (made.unseen > 0)
      console::note(
          fmt::format("{} of {} pairs have an id that the model does not know", made.unseen, made.samples));
    return Exit::done;
  }

  Facts evaluate(const Query& query) const override {
    if (!query.holes.empty()) {
      if (query.top || query.keep_seen || query.interval || !query.columns.empty())
        fail_option(
            "--holes scores a grid's cells, and takes no --top, --keep-seen, --interval or --columns");
      return model_.score_holes(query.holes, query.data, query.samples.read);
    }
    const Ratings truth = read_truth(model_, query);
    console::warn(truth.warnings());
    const CompletionScores scores = model_.score(truth, {query.top, query.keep_seen, query.interval});
    console::note(scores.notes);
    return to_facts(scores);
  }

  Facts facts() const override { return model_.facts(); }

  HtmlReport report(const Query& query, std::string_view subtitle) const override {
    std::optional<CompletionTest> test;
    if (!query.data.empty())
      test = {query.data_heading(), read_truth(model_, query), {query.top, query.keep_seen}};
    return report_of(model_, test, subtitle);
  }

 private:
  MatrixCompletion model_;
};

}  // namespace

std::unique_ptr<SavedModel> saved_model_of(const MatrixCompletion& model) {
  return std::make_unique<SavedCompletion>(model);
}

}  // namespace foursplit::cli
