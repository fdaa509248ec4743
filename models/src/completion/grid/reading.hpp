#pragma once

#include "completion/serve/model.hpp"

/// A grid that is put to a model is read as the model's own was.
namespace foursplit::detail::completion {

Grid read_grid_for(const Model& model, const std::filesystem::path& path, const ReadOptions& options);
std::vector<std::string> stream_grid_for(const Model& model, const std::filesystem::path& path,
                                         const ReadOptions& options, FunctionRef<void(Grid&)> consume);
Grid grid_for(const Model& model, const Table& table, const ReadOptions& options);

/// A fit judges the columns anew. Scores are of the numbers alone.
RatingData read_cells_for(const Model& model, const std::filesystem::path& path, RatingOptions options,
                          Purpose purpose);

}  // namespace foursplit::detail::completion
