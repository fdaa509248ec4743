#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/option_table.hpp"
#include "foursplit/read_options.hpp"
#include "foursplit/table.hpp"

namespace foursplit {
namespace detail {
struct RatingData;
}

/// One known entry of a matrix, or one choice with its count.
struct Rating {
  std::string row = {};
  std::string column = {};
  double value = 1;
};

struct RatingOptions {
  /// The row's, the column's and perhaps the value's, by header or by number from 1.
  std::vector<std::string> columns = {};
  ReadOptions read = {};     ///< A grid needs Format::grid.
  std::string weights = {};  ///< The column of each entry's weight.
  std::string time = {};     ///< The column of Unix times or ISO dates.
  /// Leaves out lines with an empty id or a bad value, and counts them in a warning. A fit then also leaves
  /// out negative counts, and values beyond its bounds.
  bool skip_bad_lines = false;
  std::vector<std::string> ignore = {};       ///< A grid's columns to pass through.
  std::vector<std::string> categorical = {};  ///< A grid's columns of numbers that are codes.
};

/// All but `read`.
OptionTable option_table(RatingOptions& options);

/// Entries of a matrix whose rows and columns go by text ids. Immutable; copies share the data.
class Ratings {
 public:
  /// Every value must be finite.
  explicit Ratings(const std::vector<Rating>& entries);
  /// For the library's own use.
  explicit Ratings(std::shared_ptr<const detail::RatingData> data) : data_(std::move(data)) {}

  /// The number of entries, repeats included.
  std::int64_t size() const;
  /// The number of distinct row ids.
  std::int64_t row_count() const;
  /// One entry, from 0. Without values, each has the value 1.
  Rating at(std::int64_t entry) const;
  bool has_values() const;
  /// What was odd about the file.
  const std::vector<std::string>& warnings() const;

 private:
  friend const detail::RatingData& data_of(const Ratings& ratings) { return *ratings.data_; }
  std::shared_ptr<const detail::RatingData> data_;
};

/// Entries whose ids are given by their places, from 0, in two lists of distinct ids. Each of the last three
/// is empty, or has a number for each entry.
struct RatingArrays {
  std::vector<std::string> row_ids = {};
  std::vector<std::string> column_ids = {};
  std::vector<std::int64_t> rows = {};
  std::vector<std::int64_t> columns = {};
  std::vector<double> values = {};
  std::vector<double> weights = {};
  std::vector<double> times = {};  ///< Unix times.
};

Ratings make_ratings(const RatingArrays& arrays);
/// What read_ratings makes of the same table in a file. Triplets make no use of row names.
Ratings make_ratings(const Table& table, const RatingOptions& options = {});

/// Reads triplets, pairs, Matrix Market or a grid, compressed or not. A grid's category becomes a column of 0
/// and 1 for each level, named as in "soil=clay".
Ratings read_ratings(const std::filesystem::path& path, const RatingOptions& options = {});

}  // namespace foursplit
