#include "cells/column_kind.hpp"

#include <algorithm>

#include "cells/cell.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail {
namespace {

bool is_numberlike(WordKind kind) { return kind >= WordKind::infinite; }

}  // namespace

void Census::add(double cell, std::span<const WordKind> kinds) {
  if (is_number(cell)) {
    ++numbers;
    constexpr double rounder = 0x1p52;  // Adding it drops the fraction, with no call of a function.
    fractions += cell < 0 || (cell + rounder) - rounder != cell ? 1 : 0;
  } else if (is_missing(cell)) {
    ++missing;
  } else {
    const WordKind kind = kinds[word_of(cell)];
    ++words;
    dates += kind == WordKind::date ? 1 : 0;
    numberlike += is_numberlike(kind) ? 1 : 0;
    codes += kind == WordKind::code ? 1 : 0;
    nulls += kind == WordKind::null ? 1 : 0;
  }
}

ColumnKind kind_of_column(ColumnType type, const Census& census, FunctionRef<Variety()> variety) {
  const std::uint64_t present = census.present();
  if (present == 0) return ColumnKind::empty;
  if (type == ColumnType::category) return ColumnKind::levels;
  if (type == ColumnType::date || 2 * census.dates > present - census.nulls) return ColumnKind::dates;
  if (census.numbers > 0 && census.words == census.nulls) return ColumnKind::numbers;
  // Tickets such as 113803 and "PC 17599" are too many to be slips among numbers.
  const bool has_codes = census.numbers > 0 && census.fractions == 0 && 5 * census.codes >= present;
  if (const Variety distinct = has_codes ? variety() : Variety(); distinct.words >= 3) {
    return 2 * (distinct.numbers + distinct.words) > present ? ColumnKind::identifiers : ColumnKind::levels;
  }
  const bool may_slip = type != ColumnType::text;
  if (may_slip && census.numbers >= census.words) return ColumnKind::stray_word;
  if (may_slip && 2 * (census.numbers + census.numberlike) >= present) return ColumnKind::formatted_number;
  const Variety distinct = variety();
  if (present >= 3 && 10 * (distinct.numbers + distinct.words) >= 9 * present) return ColumnKind::identifiers;
  // A mark for "not measured" may well outnumber the measurements.
  return may_slip && distinct.numbers > 10 && distinct.words <= 2 ? ColumnKind::stray_word
                                                                  : ColumnKind::levels;
}

ColumnKind kind_of_column(ColumnType type, std::span<const double> cells, std::span<const WordKind> kinds) {
  Census census;
  for (const double cell : cells) census.add(cell, kinds);
  return kind_of_column(type, census, [cells] {
    std::vector<std::uint64_t> keys(cells.size());
    std::ranges::transform(cells, keys.begin(), key_of_cell);
    std::ranges::sort(keys);
    keys.erase(std::ranges::unique(keys).begin(), keys.end());
    Variety distinct;
    for (const std::uint64_t key : keys) {
      distinct.numbers += is_number(std::bit_cast<double>(key)) ? 1 : 0;
      distinct.words += is_word(std::bit_cast<double>(key)) ? 1 : 0;
    }
    return distinct;
  });
}

std::vector<WordKind> kinds_of_words(const Dictionary& words) {
  std::vector<WordKind> kinds(words.size());
  parallel_blocks(kinds.size(), 10'000, [&](std::size_t begin, std::size_t end) {
    for (std::size_t word = begin; word < end; ++word) kinds[word] = kind_of_word(words[word]);
  });
  return kinds;
}

bool spoils(double cell, ColumnKind kind, std::span<const WordKind> kinds) {
  if (!is_word(cell)) return false;
  const WordKind own = kinds[word_of(cell)];
  return kind == ColumnKind::formatted_number ? is_numberlike(own) : own != WordKind::null;
}

std::string_view reason_for(ColumnKind kind) {
  return kind == ColumnKind::dates ? "as dates or times; turn them into numbers to use them"
                                   : "as an identifier, being different in most rows";
}

}  // namespace foursplit::detail
