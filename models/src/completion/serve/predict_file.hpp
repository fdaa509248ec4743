#pragma once

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Hands over the predictions for a file of pairs, in order and a batch at a time.
FilePredictions predict_pairs(const Model& model, const std::filesystem::path& path,
                              const RatingOptions& options, std::optional<double> level,
                              const PredictionConsumer& consume);

}  // namespace foursplit::detail::completion
