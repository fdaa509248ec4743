#include "commands/regression/commands.hpp"
#include "foursplit/regression.hpp"
#include "frame/output.hpp"

namespace foursplit::cli {
namespace {

class Export final : public Command {
 public:
  OptionTable options() override {
    return {{"as", choice(language_, {"sql", "c", "python"}), "", "the language"},
            {"output", &output_, "FILE", "where to write the source (default: standard output)"}};
  }

  Exit run(const Invocation& call) override {
    check_outputs({output_}, {call.operands[0]});
    write_output(output_, SparseRegression::load(call.operands[0]).source(language_));
    return Exit::done;
  }

 private:
  Language language_ = Language::sql;
  std::string output_;
};

}  // namespace

CommandInfo export_command() {
  return {.name = "export",
          .operands = {"MODEL"},
          .required = {"as"},
          .summary = "Write a regression model as SQL, C or Python that needs nothing of foursplit.",
          .example = "foursplit export model.fsm --as sql",
          .make = make_command<Export>};
}

}  // namespace foursplit::cli
