#include "commands/registry.hpp"

#include "commands/saved_model.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::cli {

std::vector<CommandInfo> all_commands() {
  return {
      predict_command(),
      evaluate_command(),
      inspect_command(),
  };
}

std::unique_ptr<SavedModel> open_model(const ArchiveReader& archive) {
  fail("{}: this release knows no {} model", archive.name(), quote(archive.kind()));
}

}  // namespace foursplit::cli
