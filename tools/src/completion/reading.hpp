#pragma once

#include "completion/serve/model.hpp"
#include "frame/command.hpp"

namespace foursplit::cli {

/// How to read data that is put to a model: with its training header, and as a grid if the model's data was
/// one and this file does not plainly hold pairs.
TripletOptions reading_for(const completion::Model& model, const std::filesystem::path& path,
                           const std::vector<std::string>& columns, const ReadOptions& read,
                           ValueColumn values);

}  // namespace foursplit::cli
