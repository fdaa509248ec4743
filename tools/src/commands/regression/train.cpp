#include "commands/train.hpp"

#include <algorithm>

#include "commands/regression/commands.hpp"
#include "commands/regression/tables.hpp"
#include "foursplit/regression.hpp"
#include "frame/console.hpp"
#include "samples/read/read_samples.hpp"

namespace foursplit::cli {
namespace {

class TrainRegression final : public TrainCommand {
 public:
  TrainRegression() : TrainCommand("regression") {}

 private:
  OptionTable model_options() override {
    OptionTable table = option_table(columns_) + option_table(options_);
    // What the library only keeps, the command writes to a file.
    *std::ranges::find(table, "path", &Option::name) = {"path", &path_file_, "FILE.csv",
                                                        "write the model of every size up to `max_k`"};
    *std::ranges::find(table, "held-out", &Option::name) = {
        "held-out", &held_out_file_, "FILE",
        "write each row's prediction from the folds that did not see it"};
    return table;
  }

  RunOptions& run_options() override { return options_.run; }
  void check(const Invocation& /*call*/) override {
    options_.path = !path_file_.empty();
    options_.held_out = !held_out_file_.empty();
    model_ = SparseRegression(options_);
  }
  Paths other_inputs() const override {
    return {columns_.targets, options_.groups_file, options_.bounds_file,
            columns_.weights, columns_.offset,      columns_.event};
  }
  Paths other_outputs() const override { return {path_file_, held_out_file_}; }

  void read(const Invocation& call, const ReadOptions& options) override {
    columns_.read = options;
    samples_ = read_sample_shards(Paths(call.operands.begin(), call.operands.end()), columns_, call.reducer);
  }

  FitReport fit(const Invocation& call) override {
    const Reducer::Traffic reading = call.reducer.traffic();
    model_ = SparseRegression(options_);
    FitReport report = model_.fit(*samples_, call.reducer);
    processes_ = call.reducer.size();
    traffic_ = {call.reducer.traffic().calls - reading.calls, call.reducer.traffic().bytes - reading.bytes};
    // The library cannot tell a loss that was typed from its default.
    if (call.given.contains("loss")) {
      std::erase_if(report.notes,
                    [](const std::string& note) { return note.find("`loss=") != std::string::npos; });
    }
    return report;
  }

  void save(const std::filesystem::path& path) override {
    model_.save(path);
    if (options_.path) {
      Output output(destination(path_file_));
      write_path(model_.output_names(), model_.selection().path, output);
      output.commit();
    }
    if (model_.held_out().rows() > 0) {
      Output output(destination(held_out_file_));
      PredictionLines(model_.summary(), true).write(model_.held_out(), output);
      output.commit();
    }
  }

  void describe(Facts& result) const override {
    result.update(model_.summary());
    if (processes_ == 1) return;
    result.update(
        {{"processes", processes_}, {"reductions", traffic_.calls}, {"reduced_bytes", traffic_.bytes}});
  }

  RegressionOptions options_;
  SampleOptions columns_;
  std::string path_file_;
  std::string held_out_file_;
  std::optional<Samples> samples_;
  SparseRegression model_;
  std::size_t processes_ = 1;
  Reducer::Traffic traffic_;
};

}  // namespace

CommandInfo train_regression_command() {
  return {.name = "train regression",
          .operands = {"DATA..."},
          .required = {"model"},
          .summary = "Find the best k features of a table, LIBSVM file or matrix.",
          .example = "foursplit train regression data.csv --target price --k 10 --model model.fsm",
          .make = make_command<TrainRegression>};
}

}  // namespace foursplit::cli
