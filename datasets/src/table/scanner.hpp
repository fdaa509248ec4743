#pragma once

#include <string>
#include <string_view>

#include "cells/number.hpp"
#include "cells/words_ahead.hpp"
#include "input/dialect.hpp"

namespace foursplit::detail {

/// Splits whole lines into records and cells. A quote counts only at the start of a cell, and only if its
/// partner ends the cell. Spaces around a cell, inside or outside its quotes, are no part of it.
class Scanner {
 public:
  Scanner(std::string_view text, std::size_t first_line, const Dialect& dialect);

  bool at_end() const { return next_ == end_; }
  /// The line that the scanner is on.
  std::size_t line() const { return line_; }
  std::string_view rest() const { return {next_, end_}; }
  void skip_line();

  /// Call it at the start of a line.
  void begin_record() {
    in_record_ = true;
    if (spaced_) next_ = skip_blanks(next_);
    one_line_ = *next_ == '#';
  }
  bool has_cell() const { return in_record_; }

  /// The next cell, valid until the one after it is read.
  std::string_view cell();

  /// Takes the next cell if it is a bare number. Only for the text of a Chunk, since it reads ahead.
  FOURSPLIT_INLINE bool number(double& value) {
    const char* after = scan_number(next_, end_, bare_decimal_, value);
    return after != nullptr && end_cell(after);
  }

  /// Takes up to `most` bare numbers that a delimiter follows, stores them `stride` apart, and returns how
  /// many. It is faster than `number` for a run of them.
  std::size_t numbers(WordsAhead& ahead, double* into, std::size_t stride, std::size_t most);
  /// What `numbers` needs, to be kept from call to call.
  WordsAhead words_ahead() const { return {rest(), WordsAhead::Form::number, single_, bare_decimal_}; }

  /// Whether a cell has begun with a quote that nothing closes properly.
  bool saw_open_quote() const { return open_quote_; }

 private:
  /// If a cell may end at `at`, goes past its delimiter or line end.
  FOURSPLIT_INLINE bool end_cell(const char* at) {
    if (*at == single_) {
      next_ = at + 1;
      return true;
    }
    return end_cell_otherwise(at);
  }
  bool end_cell_otherwise(const char* at);
  const char* skip_padding(const char* at) const;
  bool quoted_cell(const char* open, std::string_view& content);

  const char* next_;
  const char* end_;
  std::size_t line_;
  char delimiter_;
  char single_;        ///< The delimiter if it is one character, else NUL.
  char bare_decimal_;  ///< The decimal mark, or NUL where it needs quotes or a check.
  bool spaced_;
  bool doubled_;
  bool in_record_ = false;
  bool one_line_ = false;  ///< The record may be a comment, whose quotes mean nothing past its line.
  bool open_quote_ = false;
  std::string unescaped_;
};

/// The length of the longest start of these whole lines that ends outside quotes.
std::size_t whole_records(std::string_view text, const Dialect& dialect);

}  // namespace foursplit::detail
