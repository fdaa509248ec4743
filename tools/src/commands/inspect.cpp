
#include "commands/registry.hpp"
#include "commands/saved_model.hpp"
#include "core/parallel.hpp"
#include "frame/result.hpp"

namespace foursplit::cli {
namespace {

/// A value that `auto` chose is both an option and a result.
void drop_repeated_options(Facts& result) {
  Facts rest = Facts::object();
  for (const auto& [key, value] : result.at("options").members()) {
    if (result.get(key) != value) rest[key] = value;
  }
  result["options"] = std::move(rest);
}

class Inspect final : public Command {
 public:
  OptionTable options() override { return {json_option(as_json_)}; }

  Exit run(const Invocation& call) override {
    const ThreadScope threads;
    Facts result = saved_model_of(load_model(call.operands[0]))->facts();
    if (!as_json_) drop_repeated_options(result);
    print_result(result, as_json_);
    return Exit::done;
  }

 private:
  bool as_json_ = false;
};

}  // namespace

CommandInfo inspect_command() {
  return {.name = "inspect",
          .operands = {"MODEL"},
          .summary = "Show what a model holds, and the options and data that made it.",
          .example = "foursplit inspect model.fsm --json",
          .make = make_command<Inspect>};
}

}  // namespace foursplit::cli
