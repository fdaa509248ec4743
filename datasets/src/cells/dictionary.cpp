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

std::size_t home_of(std::uint64_t key, std::size_t slots) {
  key *= 0x9E3779B97F4A7C15U;
  return ((key ^ key >> 32U) * 0xD6E8FEB86659FD93U >> 32U) & (slots - 1);
}

}  // namespace

std::size_t Dictionary::slot_of(std::string_view text, std::uint64_t key) const {
  for (std::size_t i = home_of(key, slots_.size());; i = (i + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[i];
    if (slot.key == key ? key < hashed || (*this)[slot.number] == text : slot.key == 0) return i;
  }
}

void Dictionary::grow() {
  Buffer<Slot> larger(std::max<std::size_t>(16, 2 * slots_.size()));
  for (const Slot& slot : slots_) {
    if (slot.key == 0) continue;
    std::size_t i = home_of(slot.key, larger.size());
    while (larger[i].key != 0) i = (i + 1) & (larger.size() - 1);
    larger[i] = slot;
  }
  slots_ = std::move(larger);
}

Index Dictionary::add(std::string_view text) {
  if (2 * size() >= slots_.size()) grow();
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
  bool changed = false;
  for (std::size_t i = 0; i < fresh_.size(); ++i) {
    if (i + 8 < fresh_.size()) shared.prefetch(fresh_[i + 8]);
    settled_.push_back(shared.add(fresh_[i]));
    changed = changed || settled_.back() != base_ + i;
  }
  fresh_ = {};
  return changed;
}

}  // namespace foursplit::detail
