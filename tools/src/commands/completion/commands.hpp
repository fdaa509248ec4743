#pragma once

#include <memory>

#include "commands/saved_model.hpp"
#include "frame/command.hpp"

namespace foursplit::cli {

CommandInfo train_completion_command();
CommandInfo recommend_command();
CommandInfo generate_completion_command();

std::unique_ptr<SavedModel> open_completion(const ArchiveReader& archive);

}  // namespace foursplit::cli
