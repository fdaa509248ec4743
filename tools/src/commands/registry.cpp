#include "commands/registry.hpp"

#include "commands/completion/commands.hpp"
#include "commands/feasibility/commands.hpp"
#include "commands/regression/commands.hpp"
#include "commands/saved_model.hpp"

namespace foursplit::cli {

std::vector<CommandInfo> all_commands() {
  return {
      train_regression_command(),
      train_completion_command(),
      train_feasibility_command(),
      predict_command(),
      evaluate_command(),
      inspect_command(),
      recommend_command(),
      report_command(),
      export_command(),
      generate_regression_command(),
      generate_completion_command(),
      generate_feasibility_command(),
  };
}

std::unique_ptr<SavedModel> saved_model_of(const AnyModel& model) {
  return std::visit([](const auto& held) { return saved_model_of(held); }, model);
}

}  // namespace foursplit::cli
