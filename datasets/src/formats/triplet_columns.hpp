#pragma once

#include <optional>

#include "formats/triplets.hpp"
#include "table/layout.hpp"

namespace foursplit::detail {

/// Where a table has its ids and values.
struct TripletTable {
  Layout layout;
  std::size_t row = 0;
  std::size_t column = 1;
  std::optional<std::size_t> value;
};

TripletTable open_triplet_table(TextSource& source, const TripletOptions& options);

}  // namespace foursplit::detail
