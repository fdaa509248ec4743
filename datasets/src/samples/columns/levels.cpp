#include "samples/columns/levels.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/string_sort.hpp>
#include <map>
#include <unordered_set>

#include "cells/number.hpp"
#include "samples/columns/exchange.hpp"
#include "samples/columns/schema.hpp"

namespace foursplit::detail {

std::vector<double> distinct_cells(std::span<const double> cells, std::size_t limit) {
  constexpr std::size_t few = 8;  // So many are found faster by looking than by hashing.
  std::vector<double> distinct;
  std::unordered_set<std::uint64_t> seen_numbers;
  std::vector<bool> seen_words;
  const auto is_new = [&](double cell) {
    if (is_number(cell)) return seen_numbers.insert(key_of_cell(cell)).second;
    const std::size_t word = word_of(cell);
    if (word >= seen_words.size()) seen_words.resize(2 * word + 1);
    const bool seen = seen_words[word];
    seen_words[word] = true;
    return !seen;
  };
  for (const double cell : cells) {
    const std::uint64_t key = key_of_cell(cell);
    bool known = is_missing(cell);
    for (std::size_t i = 0; i < std::min(few, distinct.size()); ++i) known |= key_of_cell(distinct[i]) == key;
    if (known || !is_new(cell)) continue;
    distinct.push_back(cell);
    if (distinct.size() == limit) break;
  }
  return distinct;
}

std::vector<std::string> agree_on_levels(std::span<const double> distinct, const Dictionary& words,
                                         const Spellings& spellings, const Reducer& reducer) {
  std::vector<std::string> names;
  names.reserve(distinct.size());
  for (const double cell : distinct)
    names.push_back(is_number(cell) ? spellings.of(cell) : text_of(cell, words));
  names = gather_texts(reducer, std::move(names));
  const std::vector<double> cells = gather_items(reducer, std::vector(distinct.begin(), distinct.end()));

  // Of several spellings of a number, the first counts.
  std::map<double, std::string> numbers;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (is_number(cells[i])) {
      numbers.try_emplace(cells[i], std::move(names[i]));
    } else {
      names[kept++].swap(names[i]);
    }
  }
  names.resize(kept);
  for (auto& [value, name] : numbers) names.push_back(std::move(name));
  if (kept > 0) boost::sort::spreadsort::string_sort(names.begin(), names.end());
  // Copies lie in memory in their new order, which each later pass over them gains by.
  return {names.begin(), std::ranges::unique(names).begin()};
}

LevelIndex::LevelIndex(std::span<const std::string> levels) : names_(levels) {
  if (!levels.empty() && levels.back() == missing_level) of_missing_ = static_cast<Index>(levels.size() - 1);
  // A label keeps the spelling of its file, whose decimal mark is not known here.
  for (const Dialect& dialect : {Dialect{.decimal = '.'}, Dialect{.decimal = ',', .decimal_known = true},
                                 Dialect{.decimal = '.', .decimal_known = true}}) {
    for (Index level = 0; level < levels.size(); ++level) {
      if (dialect.decimal_known && parse_plain_number(levels[level])) continue;
      if (const auto number = parse_number(levels[level], dialect))
        numbers_.try_emplace(key_of_cell(*number), level);
    }
  }
}

Index LevelIndex::find_number(double cell) const {
  const auto found = numbers_.find(key_of_cell(cell));
  return found != numbers_.end() ? found->second : unseen;
}

std::vector<Index> LevelIndex::find(std::span<const double> cells, const Dictionary& words) const {
  // Each word is looked up once, unless the table's words far outnumber this column's cells.
  Buffer<Index> by_word(words.size() <= 4 * cells.size() ? words.size() : 0, no_index);
  std::vector<Index> asked;
  std::vector<Index> levels(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!is_word(cells[i])) continue;
    Index unlisted = no_index;
    Index& place = by_word.empty() ? unlisted : by_word[word_of(cells[i])];
    if (place == no_index) {
      place = static_cast<Index>(asked.size());
      asked.push_back(word_of(cells[i]));
    }
    levels[i] = place;
  }
  const std::vector<Index> found = names_.find_all(words, asked);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    levels[i] = is_word(cells[i])     ? std::min(found[levels[i]], unseen)
                : is_number(cells[i]) ? find_number(cells[i])
                                      : of_missing_;
  }
  return levels;
}

}  // namespace foursplit::detail
