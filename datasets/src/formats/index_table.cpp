#include "formats/index_table.hpp"

#include <algorithm>
#include <utility>

#include "core/fail.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {

/// Rises with the hash, so that growing reads and writes the slots in order.
std::size_t IndexTable::home_of(std::uint64_t key) const {
  key *= 0x9E3779B97F4A7C15U;
  return ((key ^ key >> 32U) * 0xD6E8FEB86659FD93U >> 32U) * slots_.size() >> 32U;
}

std::size_t IndexTable::slot_of(std::uint64_t key) const {
  std::size_t i = home_of(key);
  while (slots_[i].key() != key && slots_[i].key() != 0) i = i + 1 < slots_.size() ? i + 1 : 0;
  return i;
}

void IndexTable::prefetch(std::span<const std::uint64_t> keys, std::size_t now) const {
  __builtin_prefetch(&slots_[home_of(keys[std::min(now + 24, keys.size() - 1)])]);
}

void IndexTable::grow() {
  const Buffer<Slot> old =
      std::exchange(slots_, Buffer<Slot>(std::min(2 * slots_.size(), std::size_t{1} << 32U)));
  for (const Slot& slot : old) {
    if (slot.key() != 0) slots_[slot_of(slot.key())] = slot;
  }
}

Buffer<Index> IndexTable::find(std::span<const std::uint64_t> keys) const {
  Buffer<Index> numbers(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k) {
    prefetch(keys, k);
    numbers[k] = slots_[slot_of(keys[k])].number;
  }
  return numbers;
}

void IndexTable::add(std::span<const std::uint64_t> keys, std::span<Index> numbers) {
  for (std::size_t k = 0; k < keys.size(); ++k) {
    prefetch(keys, k);
    if (numbers[k] != no_index) continue;
    if (5 * size_ >= 3 * slots_.size()) grow();
    Slot& slot = slots_[slot_of(keys[k])];
    if (slot.key() == 0) {
      if (size_ == limits::count) fail("more distinct indices than the limit of {}", limits::count);
      slot = {static_cast<std::uint32_t>(keys[k]), static_cast<std::uint32_t>(keys[k] >> 32U),
              static_cast<Index>(size_++)};
    }
    numbers[k] = slot.number;
  }
}

}  // namespace foursplit::detail
