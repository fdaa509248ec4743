#pragma once

#include <string>
#include <string_view>

#include "cells/cell.hpp"
#include "table/layout.hpp"
#include "table/scanner.hpp"

namespace foursplit::detail {

/// The rows in one chunk of a table's body, without the blank ones and the comments. For each, call `next`,
/// take its cells from left to right, and call `finish`.
class Records {
 public:
  Records(const Chunk& chunk, const Layout& layout)
      : chunk_(chunk), layout_(layout), scanner_(chunk.text, chunk.first_line, layout.dialect) {}

  /// At least as many as there are rows of full width.
  std::size_t capacity() const { return std::min(chunk_.lines, chunk_.text.size() / layout_.width + 1); }

  bool next() {
    while (!scanner_.at_end() && !is_digit(scanner_.rest()[0]) && is_no_row()) scanner_.skip_line();
    if (scanner_.at_end()) return false;
    line_ = scanner_.line();
    start_ = scanner_.rest().data();
    scanner_.begin_record();
    return true;
  }

  /// Takes the next cell if it is a bare number, which is the fast way.
  FOURSPLIT_INLINE bool bare_number(double& value) { return scanner_.has_cell() && scanner_.number(value); }
  /// See Scanner::numbers.
  std::size_t bare_numbers(double* into, std::size_t stride, std::size_t most) {
    return scanner_.numbers(ahead_, into, stride, most);
  }
  /// The next cell, valid until the one after it is read.
  std::string_view text() {
    if (!scanner_.has_cell()) fail_width();
    return scanner_.cell();
  }
  /// The next cell as a number, or NaN if it is missing. A word is an error.
  double number(std::size_t column) {
    double value = 0;
    if (!bare_number(value)) value = number_in(text(), column);
    return layout_.missing.empty() || !layout_.missing.has(value) ? value : missing_cell;
  }

  /// Throws if the row has more cells that are not empty, unless those are allowed.
  void finish(bool allow_more = false) {
    if (scanner_.has_cell() || scanner_.saw_open_quote()) finish_slowly(allow_more);
  }

  /// Where the row starts.
  std::size_t line() const { return line_; }
  /// Throws "FILE, line N, column 'NAME': cause".
  [[noreturn]] void fail_cell(std::size_t column, std::string_view cause) const;

 private:
  bool is_no_row() const;
  double number_in(std::string_view cell, std::size_t column) const;
  void finish_slowly(bool allow_more);
  std::size_t count_cells(const char* start) const;
  [[noreturn]] void fail_width() const;

  const Chunk& chunk_;
  const Layout& layout_;
  Scanner scanner_;
  WordsAhead ahead_ = scanner_.words_ahead();
  std::size_t line_ = 0;
  const char* start_ = nullptr;
};

}  // namespace foursplit::detail
