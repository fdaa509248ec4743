#include "table/survey.hpp"

#include <map>

#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "input_limits.hpp"
#include "table/scanner.hpp"

namespace foursplit::detail {
namespace {

Look look_of(std::string_view cell, const MissingCells& missing) {
  if (cell.empty()) return Look::empty;
  const bool has_point = cell.find('.') != std::string_view::npos;
  const bool has_comma = cell.find(',') != std::string_view::npos;
  const bool with_point = parse_number(cell, {.decimal = '.', .decimal_known = true}).has_value();
  if (with_point && !has_point && !has_comma) return Look::whole;
  const bool with_comma = parse_number(cell, {.decimal = ',', .decimal_known = true}).has_value();
  if (with_point && with_comma) return has_point ? Look::either_point : Look::either_comma;
  if (with_point || with_comma) return with_point ? Look::point : Look::comma;
  return is_missing_word(cell) || is_null_word(cell) || missing.has(cell) ? Look::missing : Look::word;
}

SurveyRow survey_row(Scanner& scanner, const Origin& origin, const MissingCells& missing) {
  SurveyRow row{.text = scanner.rest(), .line = scanner.line()};
  for (scanner.begin_record(); scanner.has_cell();) {
    if (row.size() == limits::table_columns) {
      fail("{}: more cells than the limit of {}", origin.at(row.line), limits::table_columns);
    }
    const Look look = row.looks.emplace_back(look_of(scanner.cell(), missing));
    if (look == Look::empty) continue;
    ++row.filled;
    row.reach = row.size();
    row.words += look == Look::word ? 1 : 0;
    row.numbers += look >= Look::whole ? 1 : 0;
  }
  row.text.remove_suffix(scanner.rest().size());
  row.next_line = scanner.line();
  return row;
}

/// Of the widths that recur, the one with the most cells, so that a long title does not outvote wide rows.
std::size_t usual_width(const std::vector<SurveyRow>& rows) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t usual = rows.empty() ? 0 : rows.back().size();
  for (const SurveyRow& row : rows) {
    if (row.is_hashed() && row.numbers == 0) continue;
    ++counts[row.size()];
    usual = row.size();
  }
  std::size_t most = 0;
  for (const auto& [width, count] : counts) {
    if (count < 2 || width * count <= most) continue;
    most = width * count;
    usual = width;
  }
  return usual;
}

}  // namespace

std::vector<std::string> Survey::cells(std::string_view record) const {
  std::vector<std::string> found;
  Scanner scanner(record, 1, dialect);
  for (scanner.begin_record(); scanner.has_cell();) found.emplace_back(scanner.cell());
  return found;
}

Survey survey_table(std::string_view head, const Dialect& dialect, const Origin& origin, std::size_t budget,
                    const MissingCells& missing) {
  Survey survey{.dialect = dialect};
  Scanner scanner(head, 1, dialect);
  std::size_t cells = 0;
  while (!scanner.at_end() && (cells < budget || survey.rows.size() < 5)) {
    const std::string_view line = scanner.rest().substr(0, scanner.rest().find('\n'));
    const std::string_view content = trim(line);
    const bool has_tabs = dialect.delimiter == '\t' && line.find('\t') != std::string_view::npos;
    if ((content.empty() && !has_tabs) || content == "#" || content.starts_with("# ")) {
      scanner.skip_line();
    } else {
      cells += survey.rows.emplace_back(survey_row(scanner, origin, missing)).size() + 8;
    }
  }
  survey.width = usual_width(survey.rows);
  return survey;
}

}  // namespace foursplit::detail
