#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cells/dictionary.hpp"

namespace foursplit::detail {

/// Finds a name exactly or, failing that, the only one that differs in letter case or outer spaces alone.
class NameIndex {
 public:
  explicit NameIndex(std::span<const std::string> names);
  std::optional<std::size_t> find(std::string_view name) const;
  /// The place of each of these words, or no_index.
  std::vector<Index> find_all(const Dictionary& words, std::span<const Index> numbers) const;

 private:
  /// Made when a name first fails to match exactly.
  struct Folded {
    std::once_flag made;
    Dictionary names;
    std::vector<Index> places;  ///< no_index where several names fold alike.
  };
  Index find_folded(std::string_view name) const;

  Dictionary exact_;
  std::vector<Index> exact_places_;
  std::unique_ptr<Folded> folded_ = std::make_unique<Folded>();
};

/// The column with this name or, failing that, with this number from 1. `names` may be empty.
std::optional<std::size_t> find_column(std::span<const std::string> names, std::size_t width,
                                       std::string_view name);

/// The same, but throws, naming the file and the option, if there is none.
std::size_t require_column(std::span<const std::string> names, std::size_t width, std::string_view name,
                           std::string_view source, std::string_view option);

/// What is left without letter case, a final period, full width, or the way in which accents are stored.
/// Names with the same outline are likely to be slips for each other.
std::string outline_of(std::string_view name);

/// Gives each empty name its column's number and each repeated one a suffix. Returns the repeated ones.
std::vector<std::string> make_unique_names(std::vector<std::string>& names);

/// "'a', 'b', 'c' and 5 more".
std::string list_names(std::span<const std::string> names);

}  // namespace foursplit::detail
