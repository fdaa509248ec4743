#include "table/records.hpp"

#include "cells/cell.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {

std::size_t Records::count_cells(const char* start) const {
  Scanner scanner({start, chunk_.text.data() + chunk_.text.size()}, 1, layout_.dialect);
  std::size_t count = 0;
  for (scanner.begin_record(); scanner.has_cell(); ++count) scanner.cell();
  return count;
}

bool Records::is_no_row() const {
  const char delimiter = layout_.dialect.delimiter;
  const char* start = scanner_.rest().data();
  const char* at = start;
  while (is_blank(*at) && (*at != delimiter || delimiter == ' ')) ++at;
  if (*at == '#') {
    // Where spaces make cells, or nothing does, the count cannot tell a comment from a row.
    if ((delimiter == ' ' || layout_.width == 1) && (is_blank(at[1]) || at[1] == '\n')) return true;
    const std::size_t cells = count_cells(start);
    return cells < layout_.width || cells > layout_.width + layout_.spare;
  }
  if (*at == '\n') return true;
  if (layout_.kind == TableKind::grid || layout_.is_declared || layout_.width + layout_.spare == 1)
    return false;
  while (is_blank(*at) || *at == delimiter || (*at == '"' && at[1] == '"')) at += *at == '"' ? 2 : 1;
  return *at == '\n';
}

double Records::number_in(std::string_view cell, std::size_t column) const {
  if (const auto value = parse_number(cell, layout_.dialect)) return *value;
  if (is_missing_word(cell) || is_null_word(cell) || layout_.missing.has(cell)) return missing_cell;
  if (is_totals_word(cell)) fail_cell(column, quote(cell) + " is not a number; remove the row of totals");
  const bool may_be_header = layout_.names.empty() && line_ == layout_.body_line;
  fail_cell(column, not_a_number(cell) + (may_be_header ? "; use `header` if this line is the header" : ""));
}

void Records::finish_slowly(bool allow_more) {
  while (scanner_.has_cell()) {
    if (!scanner_.cell().empty() && !allow_more) fail_width();
  }
  if (scanner_.saw_open_quote()) fail_width();
}

void Records::fail_cell(std::size_t column, std::string_view cause) const {
  fail("{}, column {}: {}", chunk_.origin->at(line_), quote(layout_.name_of(column)), cause);
}

void Records::fail_width() const {
  if (scanner_.saw_open_quote())
    fail("{}: a cell opens a quote that is not closed", chunk_.origin->at(line_));
  const std::string_view text(start_, chunk_.text.data() + chunk_.text.size());
  fail("{}: {} where the table has {}: {}", chunk_.origin->at(line_), counted(count_cells(start_), "cell"),
       layout_.width, quote(text.substr(0, text.find('\n'))));
}

}  // namespace foursplit::detail
