#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "storage/matrix.hpp"

namespace foursplit::detail {

constexpr Index no_index = ~Index{0};

/// Distinct strings, numbered from 0 in the order of their arrival. Reading is safe from many threads.
class Dictionary {
 public:
  /// The string's number, new or old.
  Index add(std::string_view text);
  std::optional<Index> find(std::string_view text) const;

  /// The numbers of text_at(0) to text_at(count - 1), which are added or, if unknown, are no_index. A large
  /// dictionary is not in the cache, and these wait for several of its entries at once.
  template <class TextAt>
  std::vector<Index> add_all(std::size_t count, const TextAt& text_at) {
    return in_batches(count, text_at, [this](std::string_view text) { return add(text); });
  }
  template <class TextAt>
  std::vector<Index> find_all(std::size_t count, const TextAt& text_at) const {
    return in_batches(count, text_at, [](std::string_view) { return no_index; });
  }
  /// Makes room for so many strings in all.
  void reserve(std::size_t count);

  /// Starts to fetch what `find` will look at.
  void prefetch(std::string_view text) const;

  std::size_t size() const { return ends_.size() - 1; }
  /// Valid until the next `add`.
  std::string_view operator[](std::size_t number) const {
    return {bytes_.data() + ends_[number], ends_[number + 1] - ends_[number]};
  }

 private:
  /// A string of up to seven bytes is its own key, so most ids are found without a look at their bytes.
  struct Slot {
    std::uint64_t key = 0;
    Index number = 0;
  };

  std::size_t slot_of(std::string_view text, std::uint64_t key) const;

  static constexpr std::size_t batch = 32;
  void find_batch(std::span<const std::string_view> texts, Index* numbers) const;

  template <class TextAt, class Otherwise>
  std::vector<Index> in_batches(std::size_t count, const TextAt& text_at, const Otherwise& otherwise) const {
    std::vector<Index> numbers(count);
    std::array<std::decay_t<decltype(text_at(0))>, batch> held;
    std::array<std::string_view, batch> texts;
    for (std::size_t done = 0; done < count; done += batch) {
      const std::size_t size = std::min(batch, count - done);
      for (std::size_t i = 0; i < size; ++i) texts[i] = held[i] = text_at(done + i);
      find_batch({texts.data(), size}, &numbers[done]);
      for (std::size_t i = 0; i < size; ++i) {
        if (numbers[done + i] == no_index) numbers[done + i] = otherwise(texts[i]);
      }
    }
    return numbers;
  }

  Buffer<char> bytes_;
  Buffer<std::size_t> ends_ = {0};
  Buffer<Slot> slots_;
};

/// Numbers one chunk's strings while other threads do the same: it only reads the shared dictionary, and
/// keeps new strings apart until `commit`.
class Interner {
 public:
  explicit Interner(const Dictionary& shared) : shared_(&shared), base_(static_cast<Index>(shared.size())) {}

  Index number(std::string_view text) {
    const std::optional<Index> known = shared_->find(text);
    return known ? *known : base_ + fresh_.add(text);
  }

  void prefetch(std::string_view text) const { shared_->prefetch(text); }

  /// Adds the new strings to the shared dictionary. Returns whether `settled` changes any number.
  bool commit(Dictionary& shared);
  /// What one of this chunk's numbers has become.
  Index settled(Index number) const { return number < base_ ? number : settled_[number - base_]; }

 private:
  const Dictionary* shared_;
  Index base_;
  Dictionary fresh_;
  std::vector<Index> settled_;
};

}  // namespace foursplit::detail
