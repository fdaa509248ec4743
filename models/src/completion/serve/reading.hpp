#pragma once

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// How to read data that is put to a model: with its training header, and as a grid if the model's data was
/// one and this file does not plainly hold pairs.
TripletOptions reading_for(const Model& model, const std::filesystem::path& path,
                           const RatingOptions& options, ValueColumn values);

/// Reads it so, for a purpose, which settles whether values are needed and what is read as in training.
RatingData read_for(const Model& model, const std::filesystem::path& path, RatingOptions options,
                    Purpose purpose);

}  // namespace foursplit::detail::completion
