#pragma once

#include "commands/saved_model.hpp"
#include "feasibility/model.hpp"

namespace foursplit::cli {

CommandInfo train_feasibility_command();
CommandInfo generate_feasibility_command();
std::unique_ptr<SavedModel> open_feasibility(const ArchiveReader& archive);

/// Adds what `train` and `inspect` both say of a model.
void describe_feasibility(const feasibility::Model& model, Facts& result);

}  // namespace foursplit::cli
