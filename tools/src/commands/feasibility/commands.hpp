#pragma once

#include "commands/saved_model.hpp"

namespace foursplit::cli {

CommandInfo train_feasibility_command();
CommandInfo generate_feasibility_command();
std::unique_ptr<SavedModel> open_feasibility(const ArchiveReader& archive);

}  // namespace foursplit::cli
