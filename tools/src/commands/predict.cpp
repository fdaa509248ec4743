#include "commands/completion/commands.hpp"
#include "commands/registry.hpp"
#include "commands/saved_model.hpp"
#include "core/parallel.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

/// Their files are all open at once.
constexpr double most_draws = 200;

class Predict final : public Command {
 public:
  OptionTable options() override {
    RunOptions& run = query_.run;
    return OptionTable{
               {"output", &output_, "FILE", "where to write (default: standard output)"},
               {"probabilities", Switch{&query_.probabilities}, "",
                "classifier: print probabilities, not labels"},
               {"with-ids", Switch{&query_.with_ids}, "", "start each line with the row's id, or its labels"},
               {"with-status", Switch{&query_.with_status}, "",
                "feasibility: end each line with its status and distance moved"},
               {"near-weights", &query_.near_weights, "FILE",
                "feasibility: weigh each entry's squared move (default: as in training)"},
               {"round", Switch{&query_.round}, "",
                "completion: fill a grid's columns of whole numbers with whole numbers"},
               {"draws",
                &draws_,
                "N",
                "completion: write FILE-1.csv and so on, each a grid filled by one draw",
                {1, most_draws}},
               {"keep-given", Switch{&query_.keep_given}, "", "feasibility: hold the given cells exactly"},
               {"tolerance", &run.tolerance, "X", "feasibility: the largest distance accepted", above(0)},
               {"max-iterations", &run.max_iterations, "N", "feasibility: most steps for each row",
                at_least(1)},
               {"time-limit", &run.time_limit, "SECONDS", "feasibility: stop searching after this long",
                above(0)},
               {"seed", &run.seed, "N", "seed of all random choices (default: 0)"},
           } +
           query_.prediction_flags() + query_.data_flags();
  }

  Exit run(const Invocation& call) override {
    const Paths files = draws_ ? draw_files(output_, *draws_) : Paths{output_};
    check_outputs(files, query_.inputs(call));
    const ThreadScope threads(query_.run.threads);
    const AnyModel loaded = load_model(call.operands[0]);
    const std::unique_ptr<SavedModel> model = saved_model_of(loaded);
    query_.prepare(call, model->kind());
    if (draws_) {
      write_draws(std::get<MatrixCompletion>(loaded), query_, files);
      console::clear_progress();
      return Exit::done;
    }
    Output output(output_);
    const Exit exit = model->predict(query_, output);
    output.commit();
    console::clear_progress();
    return exit;
  }

 private:
  Query query_;
  std::string output_;
  std::optional<std::int64_t> draws_;
};

}  // namespace

CommandInfo predict_command() {
  return {.name = "predict",
          .operands = {"MODEL", "DATA"},
          .summary = "Print one prediction for each row of DATA.",
          .example = "foursplit predict model.fsm new.csv --output predictions.txt",
          .make = make_command<Predict>};
}

}  // namespace foursplit::cli
