#include "commands/registry.hpp"

#include "commands/completion/commands.hpp"
#include "commands/feasibility/commands.hpp"
#include "commands/regression/commands.hpp"
#include "commands/saved_model.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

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

std::unique_ptr<SavedModel> open_model(const ArchiveReader& archive) {
  if (archive.kind() == "regression") return open_regression(archive);
  if (archive.kind() == "completion") return open_completion(archive);
  if (archive.kind() == "feasibility") return open_feasibility(archive);
  fail("{}: this release knows no {} model", archive.name(), quote(archive.kind()));
}

}  // namespace foursplit::cli
