#include "formats/grid_builder.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "cells/names.hpp"
#include "cells/number.hpp"
#include "cells/number_text.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "table/find_dialect.hpp"

namespace foursplit::detail {
namespace {

/// A first column is a category, and not the rows' labels, if it has so many rows for each of its words.
constexpr std::size_t rows_for_each_level = 3;

std::size_t count_distinct(std::span<const double> cells, std::size_t limit) {
  std::unordered_set<std::uint64_t> seen;
  for (std::size_t i = 0; i < cells.size() && seen.size() <= limit; ++i) {
    if (!is_missing(cells[i])) seen.insert(key_of_cell(cells[i]));
  }
  return seen.size();
}

}  // namespace

GridBuilder::GridBuilder(const Layout& layout, std::string source, const GridOptions* options)
    : layout_(layout),
      source_(std::move(source)),
      is_mixed_(options != nullptr),
      is_settled_(options == nullptr || options->known != nullptr),
      has_row_names_(layout.width > 1 && (layout.index_column || layout.labelled)),
      columns_(layout.width) {
  if (options != nullptr) follow_options(*options);
  if (options != nullptr && options->known != nullptr) follow_model(*options->known);
  for (std::size_t place = 0; place < layout.width; ++place) {
    Column& column = columns_[place];
    if (!is_mixed_) column.role = Role::number;
    column.is_text = column.role.value_or(Role::number) != Role::number || (place == 0 && has_row_names_);
    plan_.kept.push_back(place);
    if (column.is_text) plan_.texts.push_back(place);
  }
}

void GridBuilder::follow_options(const GridOptions& options) {
  for (std::size_t place = 0; place < layout_.types.size(); ++place) {
    if (layout_.types[place] == ColumnType::category) columns_[place].role = Role::category;
  }
  const auto place_of = [&](const std::string& name, std::string_view option) {
    return require_column(layout_.names, layout_.width, name, source_, option);
  };
  for (const std::string& name : options.categorical)
    columns_[place_of(name, "`categorical`")].role = Role::category;
  for (const std::string& name : options.ignore) columns_[place_of(name, "`ignore`")].role = Role::passed;
  if (columns_[0].role == Role::category && !layout_.index_column) has_row_names_ = false;
}

void GridBuilder::follow_model(const KnownColumns& known) {
  const bool by_name = !known.names.empty() && !layout_.names.empty();
  const NameIndex names(known.names);
  if (!layout_.index_column) {
    const std::size_t count = std::max(known.names.size(), known.kinds.size());
    if (by_name ? names.find(layout_.names[0]).has_value() : layout_.width == count) has_row_names_ = false;
  }
  const std::size_t first = has_row_names_ ? 1 : 0;
  for (std::size_t place = first; place < layout_.width; ++place) {
    Column& column = columns_[place];
    const std::optional<std::size_t> found = by_name ? names.find(layout_.names[place]) : place - first;
    if (!found) {
      if (!column.role) column.role = layout_.numeric[place] ? Role::number : Role::passed;
    } else if (*found >= known.kinds.size()) {
      column.role = Role::number;
    } else {
      column.role = known.kinds[*found].role;
      for (const std::string& level : known.kinds[*found].levels) column.known_levels.add(level);
    }
  }
  if (has_row_names_) columns_[0].role = Role::passed;
}

void GridBuilder::judge_first_column(const CellTable& table, std::span<const WordKind> kinds) {
  if (!has_row_names_ || layout_.index_column || columns_[0].role) return;
  const std::span<const double> cells = table.cells.view().column(0);
  Census census;
  for (const double cell : cells) census.add(cell, kinds);
  const std::size_t most = std::min<std::size_t>(census.present() / rows_for_each_level, limits::classes);
  if (2 * census.dates > census.present() || count_distinct(cells, most) > most) return;
  has_row_names_ = false;
  columns_[0].role = Role::category;
}

std::vector<std::string> GridBuilder::judge(const CellTable& whole) {
  if (is_settled_) return {};
  const std::vector<WordKind> kinds = kinds_of_words(whole.words);
  judge_first_column(whole, kinds);
  std::map<std::string, std::vector<std::string>> remarks;
  for (std::size_t place = has_row_names_ ? 1 : 0; place < layout_.width; ++place) {
    const std::span<const double> cells = whole.cells.view().column(place);
    std::optional<Role>& role = columns_[place].role;
    if (role == Role::category && count_distinct(cells, limits::indicators) > limits::indicators) {
      fail("{}: the column {} has more levels than the limit of {}; pass it through with `ignore`", source_,
           quote(layout_.name_of(place)), limits::indicators);
    }
    if (role) continue;
    const auto remark = [&](const std::string& text) { remarks[text].push_back(layout_.name_of(place)); };
    const ColumnKind kind = kind_of_column(layout_.type_of(place), cells, kinds);
    role = Role::number;  // A stray word is then an error where the grid is built.
    if (kind == ColumnKind::empty) {
      remark("there is no value at all, so whatever is filled in is made up, in");
    } else if (kind == ColumnKind::dates || kind == ColumnKind::identifiers) {
      role = Role::passed;
      remark(fmt::format("passed through {}", reason_for(kind)));
    } else if (kind == ColumnKind::levels && count_distinct(cells, limits::classes) > limits::classes) {
      role = Role::passed;
      remark(fmt::format("passed through for having over {} levels, unless named in `categorical`",
                         limits::classes));
    } else if (kind == ColumnKind::levels) {
      role = Role::category;
    }
  }
  std::vector<std::string> warnings;
  warnings.reserve(remarks.size());
  for (const auto& [text, names] : remarks)
    warnings.push_back(fmt::format("{}: {}: {}", source_, text, list_names(names)));
  return warnings;
}

Grid GridBuilder::frame() const {
  const std::size_t first = has_row_names_ ? 1 : 0;
  Grid grid{.columns = layout_.width - first, .dialect = layout_.dialect, .source = source_};
  if (grid.dialect.delimiter == no_delimiter)
    grid.dialect.delimiter = grid.dialect.decimal == ',' ? ';' : ',';
  if (!layout_.names.empty()) {
    grid.column_names.assign(layout_.names.begin() + static_cast<std::ptrdiff_t>(first), layout_.names.end());
    if (first == 1 && !layout_.short_header) grid.corner = layout_.index_column ? "" : layout_.names[0];
  }
  return grid;
}

/// For a word in a column of numbers.
double GridBuilder::number_for(const CellTable& table, std::size_t row, std::size_t place) const {
  const std::string_view word = table.words[word_of(table.cells.view().column(place)[row])];
  if (is_null_word(word)) return missing_cell;
  std::string cause = not_a_number(word);
  if (is_totals_word(word)) {
    cause = quote(word) + " is not a number; remove the row of totals";
  } else if (layout_.names.empty() && table.places.line(row) == layout_.body_line) {
    cause += "; use `header` if this line is the header";
  } else if (is_mixed_ && kind_of_word(word) < WordKind::date) {
    cause += ", unlike the rest of the column; correct it, or name it in `missing`";
  }
  fail("{}, column {}: {}", table.places.describe(row), quote(layout_.name_of(place)), cause);
}

/// Empty for a hole. A code may be 7 in one file and 7.0 in the next, while 007 must keep its zeros.
std::string GridBuilder::level_for(double cell, const Dictionary& words, const Column& column) const {
  std::string text = text_of(cell, words);
  if (!column.is_text || column.role == Role::passed) return text;
  const std::optional<double> number = parse_number(text, layout_.dialect);
  if (number ? layout_.missing.has(*number) : is_missing_word(text) || layout_.missing.has(text)) return {};
  if (!number || column.known_levels.find(text)) return text;
  std::string plain = format_number(*number);
  return parse_unsigned(text) && !column.known_levels.find(plain) ? text : plain;
}

void GridBuilder::fill_levels(Grid& grid, const CellTable& table, std::size_t place) const {
  const std::size_t j = place - (has_row_names_ ? 1 : 0);
  grid.kinds.resize(grid.columns);
  GridColumn& kind = grid.kinds[j];
  kind.role = *columns_[place].role;
  Dictionary levels;
  std::unordered_map<std::uint64_t, double> seen;
  for (std::size_t i = 0; i < grid.rows; ++i) {
    double& cell = grid.values[i * grid.columns + j];
    const auto [entry, is_new] = seen.try_emplace(key_of_cell(cell), missing_cell);
    if (std::string level = is_new ? level_for(cell, table.words, columns_[place]) : ""; !level.empty()) {
      entry->second = levels.add(level);
      if (levels.size() > kind.levels.size()) kind.levels.push_back(std::move(level));
    }
    cell = entry->second;
  }
}

Grid GridBuilder::build(const CellTable& table) const {
  const std::size_t first = has_row_names_ ? 1 : 0;
  const DenseView cells = table.cells.view();
  Grid grid = frame();
  grid.rows = cells.rows;
  grid.places = table.places;
  grid.values.resize(grid.rows * grid.columns);
  constexpr std::size_t band = 16;  // Rows that are turned together, so that both sides stay in the cache.
  for (std::size_t top = 0; top < grid.rows; top += band) {
    const std::size_t end = std::min(top + band, grid.rows);
    for (std::size_t j = 0; j < grid.columns; ++j) {
      for (std::size_t i = top; i < end; ++i) grid.values[i * grid.columns + j] = cells.column(first + j)[i];
    }
  }
  for (std::size_t i = 0; i < grid.rows && table.words.size() > 0; ++i) {
    for (std::size_t j = 0; j < grid.columns; ++j) {
      double& cell = grid.values[i * grid.columns + j];
      if (is_word(cell) && columns_[first + j].role == Role::number) cell = number_for(table, i, first + j);
    }
  }
  for (std::size_t place = first; place < layout_.width; ++place) {
    if (columns_[place].role != Role::number) fill_levels(grid, table, place);
  }
  for (std::size_t i = 0; has_row_names_ && i < grid.rows; ++i)
    grid.row_names.push_back(text_of(cells.column(0)[i], table.words));
  return grid;
}

}  // namespace foursplit::detail
