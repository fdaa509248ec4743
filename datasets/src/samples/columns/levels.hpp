#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "cells/cell.hpp"
#include "cells/names.hpp"
#include "core/reducer.hpp"

namespace foursplit::detail {

/// This process's distinct cells but the missing one, in the order of their rows. It stops after `limit`.
std::vector<double> distinct_cells(std::span<const double> cells, std::size_t limit = SIZE_MAX);

/// Collective. The names of all processes' distinct cells: sorted as numbers if all are, otherwise by bytes.
std::vector<std::string> agree_on_levels(std::span<const double> distinct, const Dictionary& words,
                                         const Spellings& spellings, const Reducer& reducer);

/// Finds cells among levels or classes. A number matches by its value, and a word as a name does.
class LevelIndex {
 public:
  static constexpr Index missing = no_index;
  static constexpr Index unseen = no_index - 1;

  explicit LevelIndex(std::span<const std::string> levels);
  /// Each cell's level, `missing` or `unseen`. Missing cells go to their own level, if there is one.
  std::vector<Index> find(std::span<const double> cells, const Dictionary& words) const;

 private:
  Index find_number(double cell) const;

  NameIndex names_;
  Index of_missing_ = missing;
  std::unordered_map<std::uint64_t, Index> numbers_;
};

}  // namespace foursplit::detail
