#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <unordered_map>

#include "cells/dictionary.hpp"
#include "input_limits.hpp"

/// A table's cell is held in one double: a finite number, a plain NaN if it is missing, or a NaN that carries
/// the number of a word in a Dictionary. So a table is read once, before its columns' types are known, and a
/// table of numbers is a matrix already.
namespace foursplit::detail {

constexpr double missing_cell = std::numeric_limits<double>::quiet_NaN();

inline std::uint64_t bits_of(double cell) { return std::bit_cast<std::uint64_t>(cell); }
inline double word_cell(Index word) { return std::bit_cast<double>(bits_of(missing_cell) + word + 1); }
inline bool is_number(double cell) { return !std::isnan(cell); }
inline bool is_missing(double cell) { return bits_of(cell) == bits_of(missing_cell); }
inline bool is_word(double cell) { return !is_number(cell) && !is_missing(cell); }
inline Index word_of(double cell) { return static_cast<Index>(bits_of(cell) - 1); }
/// Equal for equal cells, 0 and -0 among them.
inline std::uint64_t key_of_cell(double cell) { return cell == 0 ? 0 : bits_of(cell); }

/// How each number among the targets was first written, for as long as they are few enough to be classes.
class Spellings {
 public:
  bool is_full() const { return texts_.size() > limits::classes; }
  void note(double number, std::string_view text) {
    if (!is_full()) texts_.try_emplace(key_of_cell(number), text);
  }
  /// Takes what is new from a later part of the file.
  void merge(const Spellings& later);
  /// The number's spelling, or else its shortest digits.
  std::string of(double number) const;

 private:
  std::unordered_map<std::uint64_t, std::string> texts_;
};

/// The word, the number's shortest digits, or nothing.
std::string text_of(double cell, const Dictionary& words);

}  // namespace foursplit::detail
