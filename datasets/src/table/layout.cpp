#include "table/layout.hpp"

#include <algorithm>

#include "cells/names.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "table/find_dialect.hpp"
#include "table/find_header.hpp"
#include "table/scanner.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t surveyed_cells = 20'000;

std::span<const SurveyRow> body_of(const Survey& survey, const Top& top) {
  return std::span(survey.rows).subspan(top.body);
}

/// The columns up to the last in which a row of the usual width has something.
std::size_t used_width(const Survey& survey, const Top& top) {
  std::size_t used = 0;
  for (const SurveyRow& row : body_of(survey, top)) {
    if (row.reach <= survey.width && row.size() >= survey.width) used = std::max(used, row.reach);
  }
  return used;
}

bool has_distinct_first_cells(const Survey& survey, const Top& top) {
  Dictionary seen;
  std::size_t count = 0;
  for (const SurveyRow& row : body_of(survey, top)) {
    if (row.filled == 0 || row.is_hashed()) continue;
    Scanner scanner(row.text, 1, survey.dialect);
    scanner.begin_record();
    if (seen.add(scanner.cell()) != count++) return false;
  }
  return true;
}

/// Whether "y", "3,25", "4,5" could be one column with decimal commas.
bool may_be_one_column(const Survey& survey, const Top& top) {
  return survey.dialect.delimiter == ',' && survey.width == 2 &&
         std::ranges::all_of(body_of(survey, top), [](const SurveyRow& row) {
           return parse_plain_number(trim(row.text), ',').has_value();
         });
}

/// numpy.savetxt writes the header as a comment on the line above the data.
std::vector<std::string> commented_header(std::string_view head, const Survey& survey,
                                          const SurveyRow& first) {
  std::string_view above = head.substr(0, first.text.data() - head.data());
  if (above.size() < 4 || survey.width < 2) return {};
  above.remove_prefix(above.rfind('\n', above.size() - 2) + 1);
  if (!above.starts_with("# ") || above.find_first_of(":=") != std::string_view::npos ||
      above.size() > 256 * survey.width) {
    return {};
  }
  std::vector<std::string> names = survey.cells(above.substr(2));
  const auto is_name = [](const std::string& cell) { return !cell.empty() && !parse_plain_number(cell); };
  if (names.size() != survey.width || !std::ranges::all_of(names, is_name)) return {};
  return make_unique_names(names).empty() ? names : std::vector<std::string>();
}

void take_header(Layout& layout, const Survey& survey, const Top& top, const Origin& origin,
                 const ReadOptions& options) {
  const SurveyRow& row = survey.rows[*top.header];
  std::vector<std::string> names = survey.cells(row.text);
  if (names[0].size() > 1 && names[0][0] == '#') names[0].erase(0, 1);
  const std::size_t used = used_width(survey, top);
  const bool keeps_trailing = layout.kind == TableKind::grid && names.size() == survey.width;
  if (!keeps_trailing) names.resize(std::max({row.reach, std::min(used, names.size()), std::size_t{1}}));
  if (names.size() < used) {
    if (names.size() == 1 && may_be_one_column(survey, top) && !options.delimiter) {
      fail(
          "{}: one name stands above numbers with a comma; use `decimal=,` if they are one column, or "
          "`no_header` if it is a title",
          origin.at(row.line));
    }
    layout.short_header = names.size() + 1 == used && has_distinct_first_cells(survey, top);
    if (!layout.short_header && layout.kind != TableKind::ids) {
      fail("{}: the header has {}, but the rows have {}; use `no_header` if it is a title",
           origin.at(row.line), counted(names.size(), "name"), counted(used, "cell"));
    }
    if (layout.short_header) names.insert(names.begin(), "");
    names.resize(used);
  }
  if (keeps_trailing && names.size() > std::max(used, row.reach)) {
    layout.warnings.push_back(origin.at(row.line) +
                              ": the trailing separator makes an empty column of the grid");
  }
  layout.index_column = names.size() > 1 && (names[0].empty() || names[0] == "Unnamed: 0");
  const std::vector<std::string> repeated = make_unique_names(names);
  if (!repeated.empty()) {
    layout.warnings.push_back(fmt::format("{}: repeated column names get a suffix such as _2: {}",
                                          origin.at(row.line), list_names(repeated)));
  }
  if (row.numbers > 0 && !options.header) {
    layout.warnings.push_back(
        fmt::format("{}: taken as the header, though it holds numbers; use `no_header` if it is data",
                    origin.at(row.line)));
  }
  layout.names = std::move(names);
  layout.width = layout.names.size();
  layout.header_line = row.line;
  layout.body_line = row.next_line;
}

void take_bare_rows(Layout& layout, std::string_view head, const Survey& survey, const Top& top,
                    const Origin& origin, const ReadOptions& options) {
  if (top.body == survey.rows.size()) fail("{}: there are no rows of data", origin.name);
  const SurveyRow& first = survey.rows[top.body];
  const std::size_t used = used_width(survey, top);
  layout.width = layout.kind == TableKind::grid || used == 0 ? survey.width : used;
  layout.body_line = first.line;
  if (options.header) return;
  if (top.titled) {
    const SurveyRow& above = survey.rows[top.body - 1];
    // Such a header shows that the rows are not split as was meant, as by decimal commas.
    if (above.words >= 2 && above.next_line == first.line && survey.dialect.delimiter != ' ' &&
        !above.is_hashed()) {
      fail("{}: the header has {}, but the rows have {}; use `no_header` if it is a title",
           origin.at(above.line), counted(above.reach, "name"), counted(layout.width, "cell"));
    }
    layout.warnings.push_back(fmt::format(
        "{}: the data starts here, with no header; the text above is left out", origin.at(first.line)));
  } else if (layout.width == survey.width) {
    layout.names = commented_header(head, survey, first);
    if (!layout.names.empty()) layout.header_line = first.line - 1;
  }
}

}  // namespace

Layout find_layout(std::string_view head, const Origin& origin, const ReadOptions& options,
                   const TableHints& hints) {
  const MissingCells missing(options.missing);
  Survey survey =
      survey_table(head, find_delimiter(head, origin, options, hints), origin, surveyed_cells, missing);
  if (survey.rows.empty())
    fail("{}: {}", origin.name, head.empty() ? "the file is empty" : "there are no rows of data");
  Top top = find_top(survey, options.header, hints);
  if (hints.kind == TableKind::list && survey.width > 1 &&
      (!top.header || survey.rows[*top.header].size() == 1)) {
    survey = survey_table(head, {.delimiter = no_delimiter}, origin, surveyed_cells, missing);
    if (survey.rows.empty()) fail("{}: there are no rows of data", origin.name);
    top = find_top(survey, options.header, hints);
  }
  find_decimal(survey, top.body, origin, options);

  Layout layout{.dialect = survey.dialect,
                .kind = hints.kind,
                .numeric = top.numeric,
                .labelled = top.labelled,
                .missing = MissingCells(options.missing, survey.dialect.decimal)};
  if (top.header) {
    take_header(layout, survey, top, origin, options);
  } else {
    take_bare_rows(layout, head, survey, top, origin, options);
  }
  layout.spare = survey.width - std::min(survey.width, layout.width);
  layout.numeric.resize(layout.width);
  return layout;
}

Layout declared_layout(const Declaration& declaration, std::string_view head, const Origin& origin,
                       const ReadOptions& options, const TableHints& hints) {
  Layout layout{.kind = hints.kind,
                .width = declaration.names.size(),
                .names = declaration.names,
                .missing = MissingCells(options.missing),
                .is_declared = true,
                .types = declaration.types};
  const Survey survey = survey_table(head, layout.dialect, origin, surveyed_cells, layout.missing);
  if (survey.rows.empty()) fail("{}: there are no rows of data", origin.name);
  const Top top = find_top(survey, false, hints);
  layout.numeric = top.numeric;
  layout.numeric.resize(layout.width);
  layout.labelled = top.labelled;
  if (!declaration.warning.empty()) layout.warnings.push_back(declaration.warning);
  return layout;
}

void go_to_body(TextSource& source, const Layout& layout) {
  source.start_at(layout.body_line);
  source.cut_with([dialect = layout.dialect](std::string_view text) { return whole_records(text, dialect); });
}

Layout open_table(TextSource& source, const ReadOptions& options, const TableHints& hints) {
  Layout layout = source.declaration
                      ? declared_layout(*source.declaration, source.head(), source.origin(), options, hints)
                      : find_layout(source.head(), source.origin(), options, hints);
  go_to_body(source, layout);
  return layout;
}

}  // namespace foursplit::detail
