#include "formats/libsvm_parser.hpp"

#include <algorithm>
#include <utility>

#include "cells/number.hpp"
#include "cells/words.hpp"
#include "cells/words_ahead.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

bool ends_word(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '#'; }

std::string_view word_at(const char* text) {
  const char* end = text;
  while (!ends_word(*end)) ++end;
  return {text, end};
}

/// How far a row has been read and written.
struct Cursor {
  const char* at;
  Index* code;
  double* value;
  std::uint64_t past = 0;  ///< One more than the latest index.
  bool regular = true;     ///< The indices have risen, and no value was 0.

  void put(std::uint64_t index, Index its_code, double number) {
    regular &= index >= past;
    regular &= bits_of(number) << 1U != 0;
    past = index + 1;
    *code++ = its_code;
    *value++ = number;
  }
};

class Parser {
 public:
  Parser(const Chunk& chunk, bool spell)
      : chunk_(chunk),
        end_(chunk.text.data() + chunk.text.size()),
        spell_(spell),
        line_(chunk.first_line),
        ahead_(chunk.text, WordsAhead::Form::pair, ' ', '.') {}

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
    Cursor cursor{at, first, block_.rows.values.data() + count_};
    for (at = skip_blanks(at); *at != '\n' && *at != '#'; at = skip_blanks(cursor.at)) {
      cursor.at = at;
      if (!ahead_.seek(at) || !take_ready_pairs(cursor)) read_word(cursor);
    }
    const std::size_t size = cursor.code - first;
    if (!cursor.regular) {
      tidy_row(size);
    } else if (size > 0) {
      note_range(index_of(*first), cursor.past - 1);
      count_ += size;
    }
    return at;
  }

  /// Takes the row's next pairs that were read ahead and have direct indices. False if there is none.
  bool take_ready_pairs(Cursor& row) {
    Cursor cursor = row;  // A copy stays in registers.
    std::size_t word = ahead_.next;
    for (const std::size_t count = ahead_.count; word < count && *cursor.at != '\n'; ++word) {
      const std::uint64_t index = ahead_.indices[word];
      if (!is_number(ahead_.values[word]) || index >= direct_indices) break;
      cursor.put(index, static_cast<Index>(index), ahead_.values[word]);
      cursor.at = ahead_.start(word + 1) - 1;
    }
    row = cursor;
    return std::exchange(ahead_.next, word) != word;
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
    double value = 0;
    cursor.at = scan_number(colon + 1, end_, '.', value);
    if (cursor.at == nullptr || !ends_word(*cursor.at)) reject_value(index, word_at(colon + 1));
    const std::size_t code = index < direct_indices ? index : direct_indices + block_.large_indices.size();
    cursor.put(index, static_cast<Index>(code), value);
    if (index >= direct_indices) block_.large_indices.push_back(index);
  }

  std::uint64_t index_of(Index code) const {
    return code < direct_indices ? code : block_.large_indices[code - direct_indices];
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
      sorted_.push_back(index_of(codes[k]));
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
  WordsAhead ahead_;
  LibsvmChunk block_;
  std::size_t count_ = 0;  ///< The entries of the finished rows.
  std::vector<std::uint64_t> sorted_;
};

}  // namespace

LibsvmChunk parse_libsvm(const Chunk& chunk, bool spell) { return Parser(chunk, spell).run(); }

}  // namespace foursplit::detail
