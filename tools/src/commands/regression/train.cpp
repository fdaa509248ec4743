#include "commands/train.hpp"

#include "commands/regression/commands.hpp"
#include "frame/console.hpp"
#include "samples/read/read_samples.hpp"
#include "samples/training/training_set.hpp"

namespace foursplit::cli {
namespace {

class TrainRegression final : public TrainCommand {
 public:
  TrainRegression() : TrainCommand(regression::model_kind) {}

 private:
  OptionTable model_options() override {
    return OptionTable{
               {"target", &columns_.target, "NAME", "the column to predict (default: the last)"},
               {"targets", &targets_file_, "FILE",
                "targets from another file: one a line, .npy, or a table with --id"},
               {"ignore", &columns_.ignore, "A,B", "columns to leave out"},
               {"id", &columns_.id, "NAME", "the column that names the rows"},
               {"transpose", Switch{&columns_.transpose}, "", "samples are columns, as in gene tables"},
               {"weights", &columns_.weights, "NAME|FILE", "each row's weight"},
               {"offset", &columns_.offset, "NAME|FILE",
                "a known term of the prediction, such as a log exposure"},
               {"fold-column", &columns_.fold_column, "NAME",
                "rows with the same value here are held out together"},
               {"groups", &groups_file_, "FILE", "feature,group lines; k then counts groups"},
               {"path", &path_file_, "FILE.csv", "write the model of every size up to --max-k"},
           } +
           regression::option_table(options_);
  }

  RunOptions& run_options() override { return options_.run; }
  void check(const Invocation& /*call*/) override { regression::check_options(options_); }
  Paths other_inputs() const override {
    return {targets_file_, groups_file_, columns_.weights, columns_.offset};
  }
  Paths other_outputs() const override { return {path_file_}; }

  void read(const Invocation& call, const ReadOptions& options) override {
    columns_.read = options;
    columns_.targets = targets_file_;
    samples_ = read_sample_shards(Paths(call.operands.begin(), call.operands.end()), columns_, call.reducer);
  }

  FitReport fit(const Invocation& call) override {
    options_.path = !path_file_.empty();
    const Reducer::Traffic reading = call.reducer.traffic();
    trained_ = regression::train(*samples_, options_, call.reducer, groups_file_);
    processes_ = call.reducer.size();
    traffic_ = {call.reducer.traffic().calls - reading.calls, call.reducer.traffic().bytes - reading.bytes};
    for (const std::string& note : trained_.notes) console::note(note);
    if (trained_.has_two_targets && !call.given.contains("loss")) {
      console::note("the target has two values; --loss logistic would fit a classifier");
    }
    return trained_.report;
  }

  void save(const std::filesystem::path& path) override {
    if (options_.path) {
      Output output(destination(path_file_));
      write_path(trained_.model, output);
      output.commit();
    }
    ArchiveWriter archive(regression::model_kind);
    regression::write_model(archive, trained_.model);
    archive.save(path);
  }

  void describe(Facts& result) const override {
    describe_regression(trained_.model, result);
    result["passes"] = trained_.passes;
    if (processes_ == 1) return;
    result.update(
        {{"processes", processes_}, {"reductions", traffic_.calls}, {"reduced_bytes", traffic_.bytes}});
  }

  RegressionOptions options_;
  SampleOptions columns_;
  std::string targets_file_;
  std::string groups_file_;
  std::string path_file_;
  std::optional<Samples> samples_;
  regression::Trained trained_;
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
