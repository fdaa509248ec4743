#pragma once

#include <cstdint>
#include <span>

#include "cells/dictionary.hpp"

namespace foursplit::detail {

/// Distinct numbers other than 0, numbered from 0 in the order of their arrival. A large table is not in the
/// cache, so it takes many keys at a time and fetches their slots ahead. Reading is safe from many threads.
class IndexTable {
 public:
  /// Each key's number, or no_index.
  Buffer<Index> find(std::span<const std::uint64_t> keys) const;
  /// Numbers the keys that have no_index in `numbers`, whether they are new or old.
  void add(std::span<const std::uint64_t> keys, std::span<Index> numbers);

  std::size_t size() const { return size_; }
  /// Calls visit(key, number) for all, in no order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const Slot& slot : slots_) {
      if (slot.key() != 0) visit(slot.key(), slot.number);
    }
  }

 private:
  /// The key is in halves, so that a slot has no padding.
  struct Slot {
    std::uint32_t low = 0;
    std::uint32_t high = 0;
    Index number = no_index;

    std::uint64_t key() const { return std::uint64_t{high} << 32U | low; }
  };

  std::size_t home_of(std::uint64_t key) const;
  std::size_t slot_of(std::uint64_t key) const;
  void prefetch(std::span<const std::uint64_t> keys, std::size_t now) const;
  void grow();

  Buffer<Slot> slots_ = Buffer<Slot>(16);
  std::size_t size_ = 0;
};

}  // namespace foursplit::detail
