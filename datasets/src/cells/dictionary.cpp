#include "cells/dictionary.hpp"

#include <algorithm>
#include <cstring>
#include <functional>

#include "core/fail.hpp"
#include "input_limits.hpp"

namespace foursplit::detail {
namespace {

constexpr std::uint64_t hashed = std::uint64_t{1} << 63U;

/// Never 0, which marks a free slot.
std::uint64_t key_of(std::string_view text) {
  const std::size_t size = text.size();
  if (size > 7) return std::hash<std::string_view>{}(text) | hashed;
  const auto byte = [text](std::size_t i) {
    return std::uint64_t{static_cast<unsigned char>(text[i])} << 8 * i;
  };
  std::uint64_t bytes = 0;
  if (size >= 4) {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    std::memcpy(&front, text.data(), 4);
    std::memcpy(&back, text.data() + size - 4, 4);
    bytes = front | std::uint64_t{back} << 8 * (size - 4);
  } else if (size > 0) {
    bytes = byte(0) | byte(size / 2) | byte(size - 1);
  }
  return bytes | (size + 1) << 56U;
}

/// Rises with the hash, so that growing reads and writes the slots in order.
std::size_t home_of(std::uint64_t key, std::size_t slots) {
  key *= 0x9E3779B97F4A7C15U;
  return ((key ^ key >> 32U) * 0xD6E8FEB86659FD93U >> 32U) * slots >> 32U;
}

}  // namespace

std::size_t Dictionary::slot_of(std::string_view text, std::uint64_t key) const {
  for (std::size_t i = home_of(key, slots_.size());; i = i + 1 < slots_.size() ? i + 1 : 0) {
    const Slot& slot = slots_[i];
    if (slot.key == key ? key < hashed || (*this)[slot.number] == text : slot.key == 0) return i;
  }
}

void Dictionary::reserve(std::size_t count) {
  if (2 * count <= slots_.size()) return;
  Buffer<Slot> larger(2 * std::min(count, limits::count + 1));
  for (const Slot& slot : slots_) {
    if (slot.key == 0) continue;
    std::size_t i = home_of(slot.key, larger.size());
    while (larger[i].key != 0) i = i + 1 < larger.size() ? i + 1 : 0;
    larger[i] = slot;
  }
  slots_ = std::move(larger);
}

Index Dictionary::add(std::string_view text) {
  if (2 * size() >= slots_.size()) reserve(2 * size() + 8);
  const std::uint64_t key = key_of(text);
  Slot& slot = slots_[slot_of(text, key)];
  if (slot.key == 0) {
    if (size() == limits::count) fail("more distinct texts than the limit of {}", limits::count);
    bytes_ += text;
    ends_.push_back(bytes_.size());
    slot = {key, static_cast<Index>(size() - 1)};
  }
  return slot.number;
}

std::optional<Index> Dictionary::find(std::string_view text) const {
  if (slots_.empty()) return std::nullopt;
  const Slot& slot = slots_[slot_of(text, key_of(text))];
  return slot.key != 0 ? std::optional(slot.number) : std::nullopt;
}

void Dictionary::prefetch(std::string_view text) const {
  if (!slots_.empty()) __builtin_prefetch(&slots_[home_of(key_of(text), slots_.size())]);
}

bool Interner::commit(Dictionary& shared) {
  settled_ = shared.add_all(fresh_.size(), [this](std::size_t i) { return fresh_[i]; });
  bool changed = false;
  for (std::size_t i = 0; i < settled_.size(); ++i) changed = changed || settled_[i] != base_ + i;
  fresh_ = {};
  return changed;
}

}  // namespace foursplit::detail
