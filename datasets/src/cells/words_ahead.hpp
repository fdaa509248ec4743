#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace foursplit::detail {

/// Cuts the next stretch of a Chunk into words, and reads those that are short plain numbers at once, in the
/// processor's vectors. That is several times faster than scan_number, to which it leaves all other words.
class WordsAhead {
 public:
  enum class Form { number, pair };  ///< A pair is "index:number", with up to seven digits in the index.
  static constexpr std::size_t stretch = 2048;

  /// A word ends at the separator or at the line's end.
  WordsAhead(std::string_view text, Form form, char separator, char decimal)
      : text_(text), form_(form), separator_(separator), decimal_(decimal), base_(text.data()) {}

  /// Goes forward to the word that starts here. False if there is none.
  bool seek(const char* at) {
    while (next < count && start(next) < at) ++next;
    return next < count ? start(next) == at : read_from(at);
  }
  /// Valid up to `count`; the byte before a start ended the word before.
  const char* start(std::size_t word) const { return base_ + starts_[word]; }

  std::size_t next = 0;
  std::size_t count = 0;
  std::array<double, stretch> values;          ///< NaN for a word that was not read.
  std::array<std::uint64_t, stretch> indices;  ///< Of pairs.

 private:
  bool read_from(const char* at);

  std::string_view text_;
  Form form_;
  char separator_;
  char decimal_;
  const char* base_;
  std::size_t barren_end_ = 0;  ///< Of a stretch in which no word ended, and which is not searched again.
  std::array<std::uint32_t, stretch + 9> starts_;
};

}  // namespace foursplit::detail
