#include "table/memory_table.hpp"

#include <algorithm>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "cells/number_text.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit {

TableColumn text_column(std::string name, const std::vector<std::string>& cells) {
  TableColumn column{std::move(name)};
  detail::Dictionary levels;
  for (const std::string& cell : cells) {
    column.codes.push_back(cell.empty() ? -1 : static_cast<std::int32_t>(levels.add(cell)));
    if (levels.size() > column.levels.size()) column.levels.push_back(cell);
  }
  return column;
}

namespace detail {
namespace {

std::size_t length_of(const TableColumn& column) { return column.numbers.size() + column.codes.size(); }

void check_column(const TableColumn& column, std::size_t rows, const std::string& place) {
  if (!column.numbers.empty() && !column.codes.empty()) fail("{}: give numbers or codes, not both", place);
  if (length_of(column) != rows) {
    fail("{}: has {}, but the first column has {}", place, counted(length_of(column), "cell"), rows);
  }
  if (!column.codes.empty() && std::ranges::max(column.codes) >= std::ssize(column.levels)) {
    fail("{}: the code {} is no place among {}", place, std::ranges::max(column.codes),
         counted(column.levels.size(), "level"));
  }
}

/// The numbers less the words among the first cells, by which a file's column is judged too.
std::ptrdiff_t numbers_less_words(const TableColumn& column, const MissingCells& missing) {
  std::ptrdiff_t balance = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(length_of(column), 1000); ++i) {
    if (column.codes.empty()) {
      balance += std::isnan(column.numbers[i]) ? 0 : 1;
    } else if (column.codes[i] >= 0) {
      const std::string_view text = trim(column.levels[column.codes[i]]);
      if (is_missing_word(text) || is_null_word(text) || missing.has(text)) continue;
      balance += parse_number(text, {}) ? 1 : -1;
    }
  }
  return balance;
}

/// Writes one column's cells.
struct ColumnCopier {
  CellTable& table;
  std::span<double> cells;
  bool as_text;
  bool spelled;

  double cell_of(std::string_view text) const {
    text = trim(text);
    if (as_text) return text.empty() ? missing_cell : word_cell(table.words.add(text));
    if (const auto number = parse_number(text, {})) {
      if (spelled) table.spellings.note(*number, text);
      return *number;
    }
    return is_missing_word(text) ? missing_cell : word_cell(table.words.add(text));
  }

  void copy_numbers(std::span<const double> numbers) const {
    std::ranges::transform(numbers, cells.begin(), [this](double number) {
      if (std::isfinite(number) && !as_text) return number;
      return std::isnan(number) ? missing_cell : cell_of(format_number(number));
    });
  }

  /// A level that no cell has does not count, as a file would not show it.
  void copy_codes(const TableColumn& column) const {
    std::vector<std::optional<double>> known(column.levels.size());
    std::ranges::transform(column.codes, cells.begin(), [&](std::int32_t code) {
      if (code < 0) return missing_cell;
      if (!known[code]) known[code] = cell_of(column.levels[code]);
      return *known[code];
    });
  }
};

}  // namespace

Layout layout_of(const Table& table, const ReadOptions& options, TableKind kind) {
  const std::string source = printable(table.name);
  const std::size_t rows = table.columns.empty() ? 0 : length_of(table.columns[0]);
  const bool has_row_names = !table.row_names.empty();
  if (rows > limits::count) fail("{}: more rows than the limit of {}", source, limits::count);
  if (table.columns.size() > limits::table_columns) {
    fail("{}: more columns than the limit of {}", source, limits::table_columns);
  }
  if (has_row_names && table.row_names.size() != rows) {
    fail("{}: there are {} for {}", source, counted(table.row_names.size(), "row name"),
         counted(rows, "row"));
  }
  Layout layout{.kind = kind, .index_column = has_row_names, .missing = MissingCells(options.missing)};
  const auto add = [&layout](std::string_view name, bool numeric, bool categorical) {
    layout.names.emplace_back(trim(name));
    layout.numeric.push_back(numeric);
    layout.types.push_back(categorical ? ColumnType::category : ColumnType::inferred);
    ++layout.width;
  };
  if (has_row_names) add("", false, false);
  for (const TableColumn& column : table.columns) {
    const std::string name = column.name.empty() ? std::to_string(layout.width + 1) : quote(column.name);
    check_column(column, rows, fmt::format("{}, column {}", source, name));
    const std::ptrdiff_t balance = numbers_less_words(column, layout.missing);
    if (layout.width == 0) layout.labelled = balance < 0;
    add(column.name, balance > 0, column.categorical);
  }
  if (rows == 0) fail("{}: there are no rows of data", source);
  if (std::ranges::all_of(layout.names, &std::string::empty)) layout.names.clear();
  if (layout.names.size() > 1 && layout.names[0] == "Unnamed: 0") layout.index_column = true;
  if (const std::vector<std::string> repeated = make_unique_names(layout.names); !repeated.empty()) {
    layout.warnings.push_back(
        fmt::format("{}: repeated column names get a suffix such as _2: {}", source, list_names(repeated)));
  }
  return layout;
}

CellTable collect_cells(const Table& table, const Layout& layout, const CellPlan& plan) {
  const std::size_t rows = length_of(table.columns[0]);
  const std::size_t first = layout.width - table.columns.size();
  const std::vector<char> texts = plan.text_places(layout.width);
  CellTable made{DenseMatrix{rows, plan.kept.size(), Buffer<double>(rows * plan.kept.size())}};
  made.places.begin_file(0, {printable(table.name)});
  for (std::size_t slot = 0; slot < plan.kept.size(); ++slot) {
    const std::size_t place = plan.kept[slot];
    const std::span<double> cells = std::span(made.cells.values).subspan(slot * rows, rows);
    const ColumnCopier copier{made, cells, texts[place] != 0, place == plan.spelled};
    if (place < first) {
      for (std::size_t i = 0; i < rows; ++i) cells[i] = copier.cell_of(table.row_names[i]);
      continue;
    }
    const TableColumn& column = table.columns[place - first];
    copier.copy_numbers(column.numbers);
    copier.copy_codes(column);
    if (copier.as_text) continue;
    layout.missing.blank(cells, made.words);
    if (!copier.spelled && !std::ranges::all_of(cells, is_number)) made.all_numbers = false;
  }
  return made;
}

}  // namespace detail
}  // namespace foursplit
