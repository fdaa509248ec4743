#pragma once

#include "commands/saved_model.hpp"

namespace foursplit::cli {

CommandInfo train_regression_command();
CommandInfo export_command();
CommandInfo generate_regression_command();
std::unique_ptr<SavedModel> saved_model_of(const SparseRegression& model);

}  // namespace foursplit::cli
