#pragma once

#include <memory>

#include "commands/saved_model.hpp"
#include "frame/command.hpp"

namespace foursplit::cli {

CommandInfo train_completion_command();
CommandInfo recommend_command();
CommandInfo generate_completion_command();

std::unique_ptr<SavedModel> saved_model_of(const MatrixCompletion& model);

/// FILE-1.csv and so on, for `predict --draws`.
Paths draw_files(const std::filesystem::path& output, std::int64_t count);
void write_draws(const MatrixCompletion& model, const Query& query, const Paths& files);

}  // namespace foursplit::cli
