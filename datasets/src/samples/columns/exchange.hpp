#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "core/reducer.hpp"

/// Collective steps by which the processes agree on what they have read.
namespace foursplit::detail {

/// Every process's items, in the order of the ranks.
template <class Item>
  requires std::is_trivially_copyable_v<Item>
std::vector<Item> gather_items(const Reducer& reducer, const std::vector<Item>& items) {
  if (reducer.size() == 1) return items;
  std::string own(items.size() * sizeof(Item), '\0');
  if (!items.empty()) std::memcpy(own.data(), items.data(), own.size());
  std::vector<Item> all;
  for (const std::string& bytes : reducer.gather(own)) {
    const std::size_t old = all.size();
    all.resize(old + bytes.size() / sizeof(Item));
    if (!bytes.empty()) std::memcpy(static_cast<void*>(all.data() + old), bytes.data(), bytes.size());
  }
  return all;
}

std::vector<std::string> gather_texts(const Reducer& reducer, std::vector<std::string> texts);

/// Exact sums over the processes, which wrap around.
void sum_integers(const Reducer& reducer, std::vector<std::uint64_t>& values);
std::uint64_t total(const Reducer& reducer, std::uint64_t value);
/// The sum over the lower ranks.
std::uint64_t total_before(const Reducer& reducer, std::uint64_t value);

/// The text of the lowest rank whose own is not empty.
std::string first_text(const Reducer& reducer, const std::string& text);

}  // namespace foursplit::detail
