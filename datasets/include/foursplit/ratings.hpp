#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/read_options.hpp"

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
  ReadOptions read = {};  ///< A grid needs Format::grid.
};

/// Entries of a matrix whose rows and columns go by text ids. Immutable; copies share the data.
class Ratings {
 public:
  /// Every value must be finite.
  explicit Ratings(const std::vector<Rating>& entries);
  /// For the library's own use.
  explicit Ratings(std::shared_ptr<const detail::RatingData> data) : data_(std::move(data)) {}

  /// The number of entries, repeats included.
  std::int64_t size() const;
  /// What was odd about the file.
  const std::vector<std::string>& warnings() const;

 private:
  friend const detail::RatingData& data_of(const Ratings& ratings) { return *ratings.data_; }
  std::shared_ptr<const detail::RatingData> data_;
};

/// Reads triplets, pairs, Matrix Market or a grid, compressed or not.
Ratings read_ratings(const std::filesystem::path& path, const RatingOptions& options = {});

}  // namespace foursplit
