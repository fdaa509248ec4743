#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/read_options.hpp"
#include "foursplit/table.hpp"

namespace foursplit {
namespace detail {
struct FeatureTable;
}

/// What is known of a matrix's rows, or of its columns, besides their entries. It comes from a table whose
/// first column is the id, and whose others hold numbers, words, or tags as a|b|c. Immutable; copies share
/// the data.
class SideFeatures {
 public:
  /// A table's row names are its first column.
  explicit SideFeatures(const Table& table, const ReadOptions& options = {});
  /// For the library's own use.
  explicit SideFeatures(std::shared_ptr<const detail::FeatureTable> data) : data_(std::move(data)) {}

  /// The number of ids.
  std::int64_t size() const;
  /// A column's name for its numbers, and "column=word" for each word or tag that two ids or more have.
  const std::vector<std::string>& names() const;
  /// What was odd about the table.
  const std::vector<std::string>& warnings() const;

 private:
  friend const detail::FeatureTable& data_of(const SideFeatures& features) { return *features.data_; }
  std::shared_ptr<const detail::FeatureTable> data_;
};

SideFeatures read_side_features(const std::filesystem::path& path, const ReadOptions& options = {});

}  // namespace foursplit
