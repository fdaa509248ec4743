#include "table/scanner.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace foursplit::detail {
namespace {

/// The first quote from `from` on that is not one of a pair.
std::size_t closing_quote(std::string_view text, std::size_t from) {
  while (true) {
    const std::size_t found = text.find('"', from);
    if (found == std::string_view::npos || found + 1 == text.size() || text[found + 1] != '"') return found;
    from = found + 2;
  }
}

bool starts_cell(std::string_view text, std::size_t at, const Dialect& dialect) {
  if (dialect.delimiter == ' ' && at > 0 && is_blank(text[at - 1])) return true;
  while (at > 0 && is_blank(text[at - 1]) && text[at - 1] != dialect.delimiter) --at;
  return at == 0 || text[at - 1] == '\n' || text[at - 1] == dialect.delimiter;
}

}  // namespace

Scanner::Scanner(std::string_view text, std::size_t first_line, const Dialect& dialect)
    : next_(text.data()),
      end_(text.data() + text.size()),
      line_(first_line),
      delimiter_(dialect.delimiter),
      single_(dialect.delimiter == ' ' || dialect.doubled ? '\0' : dialect.delimiter),
      bare_decimal_(dialect.decimal == dialect.delimiter || dialect.doubts_point ? '\0' : dialect.decimal),
      spaced_(dialect.delimiter == ' '),
      doubled_(dialect.doubled) {}

void Scanner::skip_line() {
  next_ += rest().find('\n') + 1;
  ++line_;
  in_record_ = false;
}

std::size_t Scanner::numbers(WordsAhead& ahead, double* into, std::size_t stride, std::size_t most) {
  std::size_t taken = 0;
  while (in_record_ && single_ != '\0' && taken < most && ahead.seek(next_)) {
    const std::size_t stop = std::min(ahead.count, ahead.next + most - taken);
    std::size_t word = ahead.next;
    for (; word < stop; ++word, ++taken, into += stride) {
      const char* after = ahead.start(word + 1) - 1;
      if (*after == '\n') break;
      *into = ahead.values[word];
      if (std::isnan(ahead.values[word]) &&
          scan_number(ahead.start(word), end_, bare_decimal_, *into) != after)
        break;
    }
    ahead.next = word;
    next_ = ahead.start(word);
    if (word < stop) break;
  }
  return taken;
}

const char* Scanner::skip_padding(const char* at) const {
  while (is_blank(*at) && *at != single_) ++at;
  return at;
}

bool Scanner::end_cell_otherwise(const char* at) {
  const char* after = skip_padding(at);
  if (*after == '\n') {
    next_ = after + 1;
    ++line_;
    in_record_ = false;
  } else if (spaced_) {
    if (after == at) return false;
    next_ = after;
  } else {
    if (*after != delimiter_ || (doubled_ && after[1] != delimiter_)) return false;
    next_ = after + (doubled_ ? 2 : 1);
  }
  return true;
}

std::string_view Scanner::cell() {
  const char* begin = skip_padding(next_);
  if (std::string_view content; *begin == '"' && quoted_cell(begin, content)) return trim(content);
  const char other = spaced_ ? '\t' : delimiter_;
  for (const char* at = begin;; ++at) {
    while (*at != delimiter_ && *at != '\n' && *at != other) ++at;
    if (!end_cell(at)) continue;
    while (at != begin && is_blank(at[-1])) --at;
    return {begin, at};
  }
}

bool Scanner::quoted_cell(const char* open, std::string_view& content) {
  std::string_view text(open + 1, end_);
  if (one_line_) text = text.substr(0, text.find('\n'));
  const std::size_t close = closing_quote(text, 0);
  content = text.substr(0, close);
  const std::size_t breaks = close == std::string_view::npos ? 0 : std::ranges::count(content, '\n');
  if (close == std::string_view::npos || !end_cell(text.data() + close + 1)) {
    open_quote_ = open_quote_ || close == std::string_view::npos || breaks > 0;
    return false;
  }
  line_ += breaks;
  if (content.find('"') == std::string_view::npos) return true;
  unescaped_.clear();
  for (std::size_t i = 0; i < content.size(); i += content[i] == '"' ? 2 : 1) unescaped_ += content[i];
  content = unescaped_;
  return true;
}

std::size_t whole_records(std::string_view text, const Dialect& dialect) {
  std::size_t record = 0;    // Where the record that holds `from` starts.
  std::size_t line_end = 0;  // Past the first line end at or after `from`, once it is known.
  for (std::size_t from = 0, open = 0; (open = text.find('"', from)) != std::string_view::npos;) {
    if (open >= line_end) {
      const std::size_t last_break = text.substr(from, open - from).rfind('\n');
      if (last_break != std::string_view::npos) record = from + last_break + 1;
      line_end = text.find('\n', open) + 1;
    }
    if (!starts_cell(text, open, dialect)) {
      from = open + 1;
      continue;
    }
    const bool one_line = text[record] == '#';
    const std::size_t close = closing_quote(one_line ? text.substr(0, line_end) : text, open + 1);
    if (close == std::string_view::npos && !one_line) return record;
    from = close == std::string_view::npos ? line_end - 1 : close + 1;
  }
  return text.size();
}

}  // namespace foursplit::detail
