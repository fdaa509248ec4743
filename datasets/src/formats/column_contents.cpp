#include "formats/column_contents.hpp"

#include <cmath>

#include "cells/number.hpp"
#include "cells/time.hpp"
#include "cells/words.hpp"
#include "table/survey.hpp"

namespace foursplit::detail {
namespace {

void count_cell(std::string_view cell, const Dialect& dialect, ColumnContents& contents) {
  if (is_missing_word(cell)) {
    ++contents.holes;
    return;
  }
  ++contents.filled;
  const std::optional<double> number = parse_number(cell, dialect);
  if (!number) {
    contents.dates += kind_of_word(cell) == WordKind::date ? 1 : 0;
    return;
  }
  ++contents.numbers;
  contents.fractions += *number != std::floor(*number) ? 1 : 0;
  const double time = unix_time_of(*number);
  contents.unix_times += time > 6e8 && time < 4.1e9 ? 1 : 0;
}

}  // namespace

std::vector<ColumnContents> survey_columns(std::string_view head, const Layout& layout,
                                           const Origin& origin) {
  constexpr std::size_t surveyed_cells = 4000;
  const Survey survey = survey_table(head, layout.dialect, origin, surveyed_cells);
  std::vector<ColumnContents> columns(layout.width);
  for (const SurveyRow& row : survey.rows) {
    if (row.line < layout.body_line || row.filled == 0) continue;
    const std::vector<std::string> cells = survey.cells(row.text);
    for (std::size_t j = 0; j < std::min(cells.size(), columns.size()); ++j)
      count_cell(cells[j], layout.dialect, columns[j]);
  }
  return columns;
}

}  // namespace foursplit::detail
