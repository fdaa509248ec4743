#include "commands/train.hpp"

#include <algorithm>

#include "commands/feasibility/commands.hpp"
#include "core/fail.hpp"
#include "foursplit/feasibility.hpp"

namespace foursplit::cli {
namespace {

class TrainFeasibility final : public TrainCommand {
 public:
  TrainFeasibility() : TrainCommand("feasibility") {}

 private:
  OptionTable model_options() override {
    return OptionTable{
               {"near", &near_, "FILE", "find a point near this table; the nearest, if all sets are convex"},
               {"near-weights", &near_weights_, "FILE",
                "weigh each entry's squared distance from --near, in predict too"},
               {"output", &output_, "FILE", "write the point in its shape, with the names of --near"}} +
           option_table(options_);
  }

  RunOptions& run_options() override { return options_.run; }
  Paths other_inputs() const override { return {near_, near_weights_}; }
  Paths other_outputs() const override { return {output_}; }

  void check(const Invocation& call) override {
    model_ = Feasibility(options_);
    if (std::ranges::count(Paths{call.operands[0], near_, near_weights_}, "-") > 1)
      fail_option("only one of the problem, --near and --near-weights can be standard input");
  }

  void read(const Invocation& call, const ReadOptions& options) override {
    protect(problem_.emplace(StatedProblem::read({call.operands[0], near_, near_weights_}, options))
                .data_files());
  }

  FitReport fit(const Invocation& /*call*/) override {
    model_ = Feasibility(options_);  // With the frame's callbacks.
    return model_.fit_stated(problem_.value());
  }

  void save(const std::filesystem::path& path) override {
    model_.save(path);
    if (output_.empty()) return;
    const arma::mat by_rows = model_.point().t();
    write_output(destination(output_), problem_.value().text({by_rows.begin(), by_rows.end()}));
  }

  void describe(Facts& result) const override { result.update(model_.summary()); }

  FeasibilityOptions options_;
  std::string near_;
  std::string output_;
  std::string near_weights_;
  std::optional<StatedProblem> problem_;
  Feasibility model_;
};

}  // namespace

CommandInfo train_feasibility_command() {
  return {
      .name = "train feasibility",
      .operands = {"PROBLEM.json"},
      .required = {"model"},
      .summary = "Find a point that lies in all the sets of a problem file, at the least cost if it has one.",
      .example =
          "foursplit train feasibility correlation.json --near broken.csv --output repaired.csv --model "
          "model.fsm",
      .make = make_command<TrainFeasibility>};
}

}  // namespace foursplit::cli
