#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cells/dictionary.hpp"

namespace foursplit::detail {

/// The user's further spellings of a missing cell. A number matches by its value, so -999 covers -999.0, and
/// a word in any letter case.
class MissingCells {
 public:
  MissingCells() = default;
  explicit MissingCells(std::span<const std::string> spellings, char decimal = '.');

  bool empty() const { return numbers_.empty() && words_.empty(); }
  bool has(double number) const;
  bool has(std::string_view word) const;
  /// Makes those of the cells (see cell.hpp) missing, and returns whether there were any.
  bool blank(std::span<double> cells, const Dictionary& words) const;

 private:
  std::vector<double> numbers_;
  std::vector<std::string> words_;  ///< Folded.
};

}  // namespace foursplit::detail
