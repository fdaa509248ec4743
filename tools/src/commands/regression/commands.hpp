#pragma once

#include "commands/saved_model.hpp"
#include "regression/model.hpp"

namespace foursplit::cli {

CommandInfo train_regression_command();
CommandInfo generate_regression_command();
std::unique_ptr<SavedModel> open_regression(const ArchiveReader& archive);

/// Adds what `train` and `inspect` both say of a model.
void describe_regression(const regression::Model& model, Facts& result);

/// One line for each size: its errors, then a column for every feature that any size uses.
void write_path(const regression::Model& model, Output& output);

}  // namespace foursplit::cli
