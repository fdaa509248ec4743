#pragma once

#include <optional>

#include "ratings/rating_data.hpp"

namespace foursplit::detail {

/// The entries whose values are within the bounds, and the ids that they have, with a warning on the others.
/// Empty if there are no others, or if the data was not read with `skip_bad_lines`.
std::optional<RatingData> without_bad_values(const RatingData& data, const Bounds& bounds,
                                             std::vector<std::string>& warnings);

}  // namespace foursplit::detail
