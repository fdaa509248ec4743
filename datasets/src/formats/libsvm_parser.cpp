#include "formats/libsvm_parser.hpp"

#include <algorithm>

#include "cells/number.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "input/marks.hpp"

namespace foursplit::detail {
namespace {

bool ends_word(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '#'; }

std::string_view word_at(const char* text) {
  const char* end = text;
  while (!ends_word(*end)) ++end;
  return {text, end};
}

/// Where the next pair is read and written.
struct Cursor {
  const char* at;
  Index* code;
  double* value;
};

/// Takes pairs with direct indices for as long as single spaces part them, and stops at the line's end or
/// before anything else. Returns whether the indices rose and no value was 0.
FOURSPLIT_VECTORIZED bool read_plain_pairs(Cursor& cursor, const char* end) {
  const char* at = cursor.at;
  Index* code = cursor.code;
  double* value = cursor.value;
  std::uint64_t past = 0;
  bool regular = true;
  const auto take = [&](const char* mark) __attribute__((always_inline)) {
    const Digits index = scan_digits(at);
    const char* colon = at + index.count;
    if (*colon != ':' || colon == at || index.value >= direct_indices) return false;
    // Indicators and counts are most of many files.
    if (mark == colon + 2 && is_digit(colon[1])) {
      *value = colon[1] - '0';
    } else if (scan_number(colon + 1, end, '.', *value) != mark) {
      return false;
    }
    regular &= index.value >= past;
    regular &= bits_of(*value++) << 1U != 0;
    past = index.value + 1;
    *code++ = static_cast<Index>(index.value);
    at = mark + 1;
    return *mark == ' ';
  };
  for (bool more = true; more;) {
    const char* window = at;
    std::uint64_t marks = marks_at(window, ' ', '\n');
    for (more = marks != 0; more && marks != 0; marks &= marks - 1)
      more = take(window + std::countr_zero(marks));
  }
  cursor = {code != cursor.code && at[-1] == '\n' ? at - 1 : at, code, value};
  return regular;
}

class Parser {
 public:
  Parser(const Chunk& chunk, bool spell)
      : chunk_(chunk), end_(chunk.text.data() + chunk.text.size()), spell_(spell), line_(chunk.first_line) {}

  LibsvmChunk run() {
    RowBlock& rows = block_.rows;
    rows.columns.resize(count_byte(chunk_.text, ':'));
    rows.values.resize(rows.columns.size());
    for (const char* at = chunk_.text.data(); at != end_; ++at, ++line_) {
      at = skip_blanks(at);
      if (*at != '\n' && *at != '#') {
        block_.places.add(rows.ends.size(), line_);
        at = read_pairs(read_label(at));
        rows.ends.push_back(static_cast<Index>(count_));
      }
      while (*at != '\n') ++at;
    }
    rows.columns.resize(count_);
    rows.values.resize(count_);
    return std::move(block_);
  }

 private:
  const char* read_label(const char* at) {
    double label = 0;
    const char* after = scan_number(at, end_, '.', label);
    if (after != nullptr && ends_word(*after)) {
      if (spell_) block_.spellings.note(label, {at, after});
      block_.labels.push_back(label);
      return after;
    }
    const std::string_view word = word_at(at);
    if (word.find(':') == std::string_view::npos) {
      if (after != nullptr && *after == ',') reject(quote(word) + " is several labels, and only one is read");
      reject("the label " + not_a_number(word));
    }
    block_.labels.push_back(missing_cell);
    return at;
  }

  const char* read_pairs(const char* at) {
    Index* first = block_.rows.columns.data() + count_;
    Cursor cursor{skip_blanks(at), first, block_.rows.values.data() + count_};
    if (std::string_view(cursor.at, 4) == "qid:")
      cursor.at = skip_blanks(cursor.at + word_at(cursor.at).size());
    const bool regular = read_plain_pairs(cursor, end_);
    const Index* plain_end = cursor.code;
    for (at = skip_blanks(cursor.at); *at != '\n' && *at != '#'; at = skip_blanks(cursor.at)) {
      cursor.at = at;
      read_word(cursor);
    }
    const std::size_t size = cursor.code - first;
    if (!regular || cursor.code != plain_end) {
      tidy_row(size);
    } else if (size > 0) {
      note_range(first[0], first[size - 1]);
      count_ += size;
    }
    return at;
  }

  void read_word(Cursor& cursor) {
    const Digits digits = scan_digits(cursor.at);
    std::uint64_t index = digits.value;
    const char* colon = cursor.at + digits.count;
    if (*colon != ':' || digits.count == 0) {
      const std::string_view word = word_at(cursor.at);
      if (word.starts_with("qid:")) {
        cursor.at += word.size();
        return;
      }
      index = long_index(word);
      colon = cursor.at + word.find(':');
    }
    cursor.at = scan_number(colon + 1, end_, '.', *cursor.value++);
    if (cursor.at == nullptr || !ends_word(*cursor.at)) reject_value(index, word_at(colon + 1));
    *cursor.code++ =
        static_cast<Index>(index < direct_indices ? index : direct_indices + block_.large_indices.size());
    if (index >= direct_indices) block_.large_indices.push_back(index);
  }

  std::uint64_t long_index(std::string_view word) const {
    const std::string_view text = word.substr(0, word.find(':'));
    if (text.size() == word.size()) reject(fmt::format("{} is not of the form index:value", quote(word)));
    const std::optional<std::uint64_t> index = parse_unsigned(text);
    if (!index || *index > limits::libsvm_index) {
      reject(fmt::format("the index in {} is not a whole number from 0 to 2^63", quote(word)));
    }
    return *index;
  }

  void note_range(std::uint64_t least, std::uint64_t greatest) {
    block_.least = std::min(block_.least, least);
    block_.greatest = std::max(block_.greatest, greatest);
  }

  /// Takes a row of `size` pairs less its zeros, after checking it for a repeated index.
  void tidy_row(std::size_t size) {
    Index* codes = block_.rows.columns.data();
    double* values = block_.rows.values.data();
    sorted_.clear();
    for (std::size_t k = count_, end = count_ + size; k < end; ++k) {
      sorted_.push_back(codes[k] < direct_indices ? codes[k]
                                                  : block_.large_indices[codes[k] - direct_indices]);
      codes[count_] = codes[k];
      values[count_] = values[k];
      count_ += values[k] != 0 ? 1 : 0;
    }
    if (!std::ranges::is_sorted(sorted_)) std::ranges::sort(sorted_);
    if (const auto twice = std::ranges::adjacent_find(sorted_); twice != sorted_.end())
      reject(fmt::format("index {} occurs twice", *twice));
    note_range(sorted_.front(), sorted_.back());
  }

  [[noreturn]] void reject_value(std::uint64_t index, std::string_view value) const {
    reject(fmt::format(
        "at index {}, {}", index,
        value.find(',') == std::string_view::npos ? not_a_number(value) : quote(value) + " is not a number"));
  }
  [[noreturn]] void reject(const std::string& cause) const {
    fail("{}: {}", chunk_.origin->at(line_), cause);
  }

  const Chunk& chunk_;
  const char* end_;
  bool spell_;
  std::size_t line_;
  LibsvmChunk block_;
  std::size_t count_ = 0;  ///< The entries of the finished rows.
  std::vector<std::uint64_t> sorted_;
};

}  // namespace

LibsvmChunk parse_libsvm(const Chunk& chunk, bool spell) { return Parser(chunk, spell).run(); }

}  // namespace foursplit::detail
