#pragma once

#include <string>
#include <vector>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// The columns by their ids.
std::vector<Recommendation> named(const Model& model, const std::vector<Scored>& list);

/// A warning for each of the request's lists that has ids which the model does not know.
std::vector<std::string> review_request(const Model& model, const RecommendOptions& request);

/// Both rank on the threads, a few batches at a time, and return the warnings.
std::vector<std::string> list_rows(const Model& model, const std::vector<std::string>& rows,
                                   const ListOptions& options, const ListConsumer& consume);
std::vector<std::string> list_new_rows(const Model& model, const RatingData& data, const ListOptions& options,
                                       const ListConsumer& consume);

}  // namespace foursplit::detail::completion
