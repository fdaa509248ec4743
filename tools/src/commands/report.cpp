
#include "commands/registry.hpp"
#include "commands/saved_model.hpp"
#include "core/parallel.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

class Report final : public Command {
 public:
  OptionTable options() override {
    return OptionTable{{"output", &output_, "FILE.html", "where to write the report"},
                       {"top", &query_.top, "N", "completion: also score the best N columns of each row",
                        at_least(1)}} +
           query_.prediction_flags() + query_.data_flags();
  }

  Exit run(const Invocation& call) override {
    check_outputs({output_}, query_.inputs(call));
    const std::filesystem::path file = call.operands[0];
    const ThreadScope threads(query_.run.threads);
    const std::unique_ptr<SavedModel> model = saved_model_of(load_model(file));
    query_.prepare(call, model->kind());
    const HtmlReport report = model->report(query_, file.filename().string());
    console::warn(report.warnings);
    write_output(output_, report.html);
    console::clear_progress();
    return Exit::done;
  }

 private:
  Query query_;
  std::string output_;
};

}  // namespace

CommandInfo report_command() {
  return {.name = "report",
          .operands = {"MODEL", "[DATA]"},
          .required = {"output"},
          .summary = "Draw a model, and its errors on DATA, in one HTML file.",
          .example = "foursplit report model.fsm test.csv --output report.html",
          .make = make_command<Report>};
}

}  // namespace foursplit::cli
