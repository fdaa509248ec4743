#pragma once

#include "commands/saved_model.hpp"

namespace foursplit::cli {

CommandInfo train_feasibility_command();
CommandInfo generate_feasibility_command();
std::unique_ptr<SavedModel> saved_model_of(const Feasibility& model);

}  // namespace foursplit::cli
