#pragma once

#include "formats/grid.hpp"
#include "formats/triplets.hpp"
#include "foursplit/ratings.hpp"
#include "ratings/grid_coding.hpp"

namespace foursplit::detail {

/// Where the ids of some entries come from.
struct IdLayout {
  bool is_grid = false;
  bool numbered_rows = false;  ///< The ids are mere positions, from 1.
  bool numbered_columns = false;
};

struct RatingData {
  Triplets entries;
  IdLayout layout = {};
  RatingOptions options = {};  ///< What it was read with, and of `read` only `missing`.
  KnownColumns table = {};     ///< Of a grid that has more than numbers.
};

/// The ids "1" to `count`.
Dictionary numbered_ids(std::size_t count);

/// A grid's given cells. Rows and columns without any keep their ids. Numbered rows follow `rows_before`.
RatingData cells_of(const Grid& grid, const GridCoding& coding, std::size_t rows_before = 0);
/// The same for a fit, which takes the grid's own columns.
RatingData cells_of(const Grid& grid);

TripletOptions triplet_options(const RatingOptions& options, ValueColumn values);
/// Each throws for an option that belongs to the other kind of data.
GridOptions grid_options(const RatingOptions& options);
void check_for_triplets(const RatingOptions& options);

/// Reads a grid if the options say so, and otherwise triplets.
RatingData read_rating_data(const std::filesystem::path& path, const RatingOptions& options,
                            ValueColumn values);
RatingData read_triplet_data(const std::filesystem::path& path, const TripletOptions& options);

inline Ratings share(RatingData data) { return Ratings(std::make_shared<const RatingData>(std::move(data))); }

}  // namespace foursplit::detail
