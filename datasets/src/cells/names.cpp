#include "cells/names.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>

#include "cells/number.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "input/places.hpp"

namespace foursplit::detail {

NameIndex::NameIndex(std::span<const std::string> names) {
  exact_.reserve(names.size());
  const std::vector<Index> numbers =
      exact_.add_all(names.size(), [names](std::size_t i) { return std::string_view(names[i]); });
  for (Index place = 0; place < names.size(); ++place) {
    if (numbers[place] == exact_places_.size()) exact_places_.push_back(place);
  }
}

Index NameIndex::find_folded(std::string_view name) const {
  Folded& folded = *folded_;
  std::call_once(folded.made, [&] {
    const std::vector<Index> numbers =
        folded.names.add_all(exact_.size(), [this](std::size_t i) { return fold_case(trim(exact_[i])); });
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (numbers[i] == folded.places.size()) {
        folded.places.push_back(exact_places_[i]);
      } else {
        folded.places[numbers[i]] = no_index;
      }
    }
  });
  const auto found = folded.names.find(fold_case(trim(name)));
  return found ? folded.places[*found] : no_index;
}

std::optional<std::size_t> NameIndex::find(std::string_view name) const {
  const auto exact = exact_.find(name);
  const Index place = exact ? exact_places_[*exact] : find_folded(name);
  return place != no_index ? std::optional(place) : std::nullopt;
}

std::vector<Index> NameIndex::find_all(const Dictionary& words, std::span<const Index> numbers) const {
  std::vector<Index> places =
      exact_.find_all(numbers.size(), [&](std::size_t i) { return words[numbers[i]]; });
  for (std::size_t i = 0; i < places.size(); ++i)
    places[i] = places[i] != no_index ? exact_places_[places[i]] : find_folded(words[numbers[i]]);
  return places;
}

std::optional<std::size_t> find_column(std::span<const std::string> names, std::size_t width,
                                       std::string_view name) {
  if (const auto exact = std::ranges::find(names, name); exact != names.end()) return exact - names.begin();
  if (const auto near = NameIndex(names).find(name)) return near;
  const auto number = parse_unsigned(trim(name));
  if (number && *number >= 1 && *number <= width) return *number - 1;
  return std::nullopt;
}

std::size_t require_column(std::span<const std::string> names, std::size_t width, std::string_view name,
                           std::string_view source, std::string_view option) {
  if (const auto found = find_column(names, width, name)) return *found;
  if (names.empty()) {
    fail("{}: there is no column {} for {}; without a header, the columns go by their numbers, 1 to {}",
         source, quote(name), option, width);
  }
  const std::string hint = suggest(name, names);
  fail("{}: there is no column {} for {}{}", source, quote(name), option,
       hint.empty() ? "; the columns are " + list_names(names) : hint);
}

std::string outline_of(std::string_view name) {
  if (name.ends_with('.')) name.remove_suffix(1);
  if (std::ranges::all_of(name, [](unsigned char byte) { return byte < 0x80; })) return fold_case(name);
  // Unicode's NFKC_Casefold. It fails on a name that is not UTF-8.
  constexpr int steps =
      UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name), &mapped,
                   static_cast<utf8proc_option_t>(steps));
  const std::unique_ptr<void, void (*)(void*)> owner(mapped, std::free);
  return size >= 0 ? std::string(reinterpret_cast<const char*>(mapped), size) : fold_case(name);
}

std::vector<std::string> make_unique_names(std::vector<std::string>& names) {
  Dictionary taken;
  taken.reserve(names.size() + 1);
  taken.add("");
  taken.add_all(names.size(), [&names](std::size_t j) { return std::string_view(names[j]); });
  for (std::size_t j = 0; j < names.size(); ++j) {
    if (!names[j].empty()) continue;
    // A name that was written keeps its column.
    for (names[j] = std::to_string(j + 1); taken.find(names[j]);) names[j] += '_';
    taken.add(names[j]);
  }
  std::vector<std::string> repeated;
  if (taken.size() == names.size() + 1) return repeated;
  std::vector<std::size_t> uses(taken.size());
  for (std::string& name : names) {
    std::size_t& use = uses[*taken.find(name)];
    if (++use == 1) continue;
    if (use == 2) repeated.push_back(name);
    while (taken.find(fmt::format("{}_{}", name, use))) ++use;
    name = fmt::format("{}_{}", name, use);
    taken.add(name);
  }
  return repeated;
}

std::string list_names(std::span<const std::string> names) {
  constexpr std::size_t most = 6;
  std::string list;
  for (const std::string& name : names.first(std::min(most, names.size()))) {
    list += (list.empty() ? "" : ", ") + quote(name);
  }
  return names.size() > most ? fmt::format("{} and {} more", list, names.size() - most) : list;
}

}  // namespace foursplit::detail
