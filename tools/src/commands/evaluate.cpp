
#include "commands/registry.hpp"
#include "commands/saved_model.hpp"
#include "core/parallel.hpp"
#include "frame/result.hpp"

namespace foursplit::cli {
namespace {

/// For people, who cannot tell from the nesting which class is the actual one.
Facts with_sides_named(const Facts& confusion) {
  Facts table = Facts::object();
  for (const auto& [actual, counts] : confusion.members()) {
    Facts row = Facts::object();
    for (const auto& [predicted, count] : counts.members()) row.add("predicted " + predicted, count);
    table.add("actual " + actual, std::move(row));
  }
  return table;
}

class Evaluate final : public Command {
 public:
  OptionTable options() override {
    return OptionTable{json_option(as_json_),
                       {"top", &query_.top, "N", "completion: also score the best N columns of each row",
                        at_least(1)},
                       {"holes", &query_.holes, "FILE",
                        "completion: score only the cells of a grid that are holes in this file"},
                       {"keep-seen", Switch{&query_.keep_seen}, "",
                        "completion: offer a row's own columns too, so that repeats count"}} +
           query_.prediction_flags() + query_.data_flags();
  }

  Exit run(const Invocation& call) override {
    const ThreadScope threads(query_.run.threads);
    const std::unique_ptr<SavedModel> model = saved_model_of(load_model(call.operands[0]));
    query_.prepare(call, model->kind());
    Facts scores = model->evaluate(query_);
    if (!as_json_ && scores.contains("confusion"))
      scores["confusion"] = with_sides_named(scores.at("confusion"));
    print_result(scores, as_json_);
    return Exit::done;
  }

 private:
  Query query_;
  bool as_json_ = false;
};

}  // namespace

CommandInfo evaluate_command() {
  return {.name = "evaluate",
          .operands = {"MODEL", "DATA"},
          .summary = "Measure a model's errors on DATA.",
          .example = "foursplit evaluate model.fsm test.csv --json",
          .make = make_command<Evaluate>};
}

}  // namespace foursplit::cli
