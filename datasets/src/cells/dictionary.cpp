#include "cells/dictionary.hpp"

#include <algorithm>
#include <cstring>
#include <functional>

#include "core/fail.hpp"
#include "input/pieces.hpp"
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
    append(bytes_, text);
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

/// A look-up waits for the slot, then for the string's place, then for its bytes. Each loop asks for one.
void Dictionary::find_batch(std::span<const std::string_view> texts, Index* numbers) const {
  std::fill_n(numbers, texts.size(), no_index);
  if (slots_.empty()) return;
  std::array<std::uint64_t, batch> keys{};
  for (std::size_t i = 0; i < texts.size(); ++i) {
    keys[i] = key_of(texts[i]);
    __builtin_prefetch(&slots_[home_of(keys[i], slots_.size())]);
  }
  for (std::size_t i = 0; i < texts.size(); ++i) {
    std::size_t at = home_of(keys[i], slots_.size());
    while (slots_[at].key != keys[i] && slots_[at].key != 0) at = at + 1 < slots_.size() ? at + 1 : 0;
    if (slots_[at].key == 0) continue;
    numbers[i] = slots_[at].number;
    if (keys[i] >= hashed) __builtin_prefetch(&ends_[numbers[i]]);
  }
  const auto is_unproven = [&](std::size_t i) { return numbers[i] != no_index && keys[i] >= hashed; };
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (is_unproven(i)) __builtin_prefetch(&bytes_[ends_[numbers[i]]]);
  }
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (is_unproven(i) && (*this)[numbers[i]] != texts[i]) numbers[i] = find(texts[i]).value_or(no_index);
  }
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
