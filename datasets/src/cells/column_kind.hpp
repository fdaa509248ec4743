#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cells/dictionary.hpp"
#include "cells/words.hpp"
#include "core/function_ref.hpp"
#include "input/declaration.hpp"

/// The one rule for what a table's column holds, for samples, grids and side features.
namespace foursplit::detail {

/// How many of a column's cells are of each kind.
struct Census {
  std::uint64_t numbers = 0;
  std::uint64_t fractions = 0;  ///< Among the numbers, those that are negative or not whole.
  std::uint64_t missing = 0;
  std::uint64_t words = 0;
  std::uint64_t dates = 0;  ///< Among the words, as are the next three.
  std::uint64_t numberlike = 0;
  std::uint64_t codes = 0;
  std::uint64_t nulls = 0;

  void add(double cell, std::span<const WordKind> kinds);
  std::uint64_t present() const { return numbers + words; }
};

/// How many distinct values a column has. An estimate will do beyond some thousands.
struct Variety {
  std::uint64_t numbers = 0;
  std::uint64_t words = 0;
};

enum class ColumnKind {
  empty,
  numbers,  ///< Any word among them is a null, and counts as missing.
  levels,
  dates,
  identifiers,
  stray_word,        ///< An error, at the first word.
  formatted_number,  ///< An error, at the first word that looks like a number.
};

/// `variety` is called only where the census leaves a doubt.
ColumnKind kind_of_column(ColumnType type, const Census& census, FunctionRef<Variety()> variety);
/// The same for a column that one process holds whole.
ColumnKind kind_of_column(ColumnType type, std::span<const double> cells, std::span<const WordKind> kinds);

std::vector<WordKind> kinds_of_words(const Dictionary& words);

/// Whether this cell is to blame for a column of one of the two kinds that are errors.
bool spoils(double cell, ColumnKind kind, std::span<const WordKind> kinds);

/// The warning's text for columns of dates or of identifiers, to follow "left out" or "passed through".
std::string_view reason_for(ColumnKind kind);

}  // namespace foursplit::detail
