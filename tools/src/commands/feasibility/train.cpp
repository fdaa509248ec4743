#include "commands/train.hpp"

#include "commands/feasibility/commands.hpp"
#include "core/fail.hpp"
#include "feasibility/problem/problem_file.hpp"
#include "write/grid.hpp"

namespace foursplit::cli {
namespace {

class TrainFeasibility final : public TrainCommand {
 public:
  TrainFeasibility() : TrainCommand("feasibility") {}

 private:
  OptionTable model_options() override {
    return OptionTable{
               {"near", &near_, "FILE", "find a point near this table; the nearest, if all sets are convex"},
               {"output", &output_, "FILE", "write the point in its shape, with the names of --near"}} +
           feasibility::option_table(options_);
  }

  RunOptions& run_options() override { return options_.run; }
  Paths other_inputs() const override { return {near_}; }
  Paths other_outputs() const override { return {output_}; }

  void check(const Invocation& call) override {
    feasibility::check_options(options_);
    if (near_ == "-" && call.operands[0] == "-")
      fail_option("the problem and --near cannot both be standard input");
  }

  void read(const Invocation& call, const ReadOptions& options) override {
    file_ = feasibility::read_problem(call.operands[0], near_, options);
    protect(file_.data_files);
    if (!file_.near) return;
    try {
      feasibility::check_point(file_.near->values);
    } catch (const Error& error) {
      fail("{}: {}", file_.near->source, error.what());
    }
  }

  FitReport fit(const Invocation& /*call*/) override {
    feasibility::Trained trained = feasibility::train(std::move(file_.problem), options_);
    model_ = std::move(trained.model);
    return trained.report;
  }

  void save(const std::filesystem::path& path) override {
    ArchiveWriter archive("feasibility");
    feasibility::write_model(model_, archive);
    archive.save(path);
    if (!output_.empty()) write_point();
  }

  void write_point() const {
    // A vector is one row, as `predict` reads it, unless the near point stood in a column.
    const auto [rows, columns] = model_.problem.shape;
    Grid grid{.rows = columns == 1 ? 1 : rows, .columns = columns == 1 ? rows : columns};
    if (file_.near && (columns == 1 || file_.near->columns == columns)) grid = *file_.near;
    grid.values = model_.point;
    std::string text;
    append_grid(text, grid);
    write_output(destination(output_), text);
  }

  void describe(Facts& result) const override { describe_feasibility(model_, result); }

  FeasibilityOptions options_;
  std::string near_;
  std::string output_;
  feasibility::ProblemFile file_;
  feasibility::Model model_;
};

}  // namespace

CommandInfo train_feasibility_command() {
  return {.name = "train feasibility",
          .operands = {"PROBLEM.json"},
          .required = {"model"},
          .summary = "Find a point that lies in all the sets of a problem file.",
          .example =
              "foursplit train feasibility correlation.json --near broken.csv --output repaired.csv --model "
              "model.fsm",
          .make = make_command<TrainFeasibility>};
}

}  // namespace foursplit::cli
