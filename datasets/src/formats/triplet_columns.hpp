#pragma once

#include <array>
#include <optional>

#include "formats/triplets.hpp"
#include "table/layout.hpp"

namespace foursplit::detail {

/// Where a table has its ids, values, weights and times.
struct TripletTable {
  Layout layout;
  std::size_t row = 0;
  std::size_t column = 1;
  std::optional<std::size_t> value;
  std::optional<std::size_t> weight;
  std::optional<std::size_t> time;
  std::array<bool, 2> guessed = {false, false};  ///< Nothing but its place tells the row's id; the column's.
  ColumnUse use;
};

TripletTable open_triplet_table(TextSource& source, const TripletOptions& options);

/// Adds the doubts that only the whole file can raise.
void review_ids(const TripletTable& table, Triplets& triplets);

}  // namespace foursplit::detail
