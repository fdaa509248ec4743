#pragma once

#include <memory>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

struct Trained {
  std::shared_ptr<const Model> model;
  FitReport report;
};

struct Start {
  /// A model to go on from. Each `auto` keeps its choice.
  const Model* earlier = nullptr;
  /// For measuring what the splitting step earns: without it the rank is --max-rank.
  bool splitting = true;
};

Trained train(const RatingData& given, CompletionOptions options, const Start& start = {});

}  // namespace foursplit::detail::completion
