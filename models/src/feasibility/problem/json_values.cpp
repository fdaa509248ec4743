#include "feasibility/problem/json_values.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "feasibility/problem/tables.hpp"
#include "formats/matrix_file.hpp"
#include "input/options.hpp"
#include "storage/transpose.hpp"

namespace foursplit::detail::feasibility {
namespace {

std::optional<double> infinity_of(const Facts& value) {
  if (!value.is_text()) return std::nullopt;
  const std::string word = fold_case(value.text());
  const std::string_view bare =
      std::string_view(word).substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
  if (bare != "inf" && bare != "infinity") return std::nullopt;
  return (word[0] == '-' ? -1 : 1) * std::numeric_limits<double>::infinity();
}

double read_number(const Facts& value, const std::string& key) {
  if (value.is_number() || value.is_null()) return number_of(value);
  if (const std::optional<double> infinity = infinity_of(value)) return *infinity;
  fail("'{}' has {} where a number is needed", key, describe(value));
}

sets::Numbers read_inline(const Facts& value, const std::string& key) {
  if (!value.is_list()) return {.values = {read_number(value, key)}};
  const bool has_rows = !value.empty() && value.at(0).is_list();
  sets::Numbers numbers{.shape = {value.size(), has_rows ? value.at(0).size() : 1}};
  for (const Facts& item : value.items()) {
    if (!has_rows) {
      numbers.values.push_back(read_number(item, key));
      continue;
    }
    if (!item.is_list() || item.size() != numbers.shape.columns) {
      fail("the rows of '{}' must all be lists of {} numbers, like the first", key, numbers.shape.columns);
    }
    for (const Facts& cell : item.items()) numbers.values.push_back(read_number(cell, key));
  }
  return numbers;
}

Index find_name(const std::string& name, const std::string& key, const Names& names) {
  if (const std::optional<std::size_t> place = names.index.find(name)) return *place;
  if (names.list.empty())
    fail("'{}' has the name {}, but neither 'names' nor a `near` table gives such names", key, quote(name));
  fail("'{}' has the unknown name {}{}", key, quote(name), suggest(name, names.list));
}

/// The entry that a key of an object stands for: its name or, where there are no names, its number.
Index find_entry(const std::string& name, const std::string& key, const Entries& entries) {
  Index number = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), number);
  if (!entries.names.list.empty() || error != std::errc() || end != name.data() + name.size())
    return find_name(name, key, entries.names);
  if (number >= entries.shape.size())
    fail("'{}' has entry {}, but they are numbered from 0 to {}", key, number, entries.shape.size() - 1);
  return number;
}

std::vector<std::pair<Index, double>> read_by_name(const Facts& object, const std::string& key,
                                                   const Entries& entries) {
  std::vector<std::pair<Index, double>> cells;
  for (const auto& [name, cell] : object.members())
    cells.emplace_back(find_entry(name, key, entries), read_number(cell, key));
  std::ranges::sort(cells, {}, &std::pair<Index, double>::first);
  if (std::ranges::adjacent_find(cells, {}, &std::pair<Index, double>::first) != cells.end())
    fail("'{}' names one entry twice", key);
  return cells;
}

/// Each row is an object by name or a full list.
SparseMatrix read_sparse_rows(std::span<const Facts> rows, const std::string& key, const Entries& entries) {
  std::vector<std::vector<std::pair<Index, double>>> cells;
  std::size_t count = 0;
  for (const Facts& row : rows) {
    if (!row.is_object() && (!row.is_list() || row.size() != entries.shape.size())) {
      fail("each row of '{}' must be an object by name or a list of {} numbers", key, entries.shape.size());
    }
    auto& line = cells.emplace_back();
    if (row.is_object()) line = read_by_name(row, key, entries);
    for (Index j = 0; row.is_list() && j < row.size(); ++j) line.emplace_back(j, read_number(row.at(j), key));
    count += line.size();
  }
  return sort_by_column(rows.size(), entries.shape.size(), count, [&](const auto& visit) {
    for (std::size_t row = 0; row < cells.size(); ++row) {
      for (const auto& [column, value] : cells[row]) visit(column, row, value);
    }
  });
}

/// An empty order keeps all the rows, or all the columns.
DenseMatrix picked(const DenseMatrix& matrix, const Order& rows, const Order& columns) {
  DenseMatrix result{rows.empty() ? matrix.rows : rows.size(),
                     columns.empty() ? matrix.columns : columns.size()};
  result.values.reserve(result.rows * result.columns);
  for (std::size_t j = 0; j < result.columns; ++j) {
    const In column = matrix.view().column(columns.empty() ? j : columns[j]);
    for (std::size_t i = 0; i < result.rows; ++i) result.values.push_back(column[rows.empty() ? i : rows[i]]);
  }
  return result;
}

/// A header that has the entries' names must have them all, since one that is misspelt would shift the rest.
std::optional<Order> order_of(std::span<const std::string> wanted, const std::vector<std::string>& given,
                              const std::string& source) {
  if (wanted.empty() || given.empty()) return std::nullopt;
  const NameIndex index(given);
  const auto shared =
      std::ranges::count_if(wanted, [&](const std::string& name) { return index.find(name).has_value(); });
  if (2 * shared <= std::ssize(wanted)) return std::nullopt;
  return match_names(wanted, given, 0, source);
}

template <class Read>
auto naming_key(const std::string& key, Read read) {
  try {
    return read();
  } catch (const Error& error) {
    fail("'{}': {}", key, error.what());
  }
}

}  // namespace

void check_keys(const Facts& object, const std::vector<std::string>& known) {
  for (const auto& [key, value] : object.members()) {
    if (std::ranges::find(known, key) != known.end()) continue;
    std::string hint = suggest(key, known);
    if (hint.empty()) {
      for (const std::string& name : known) hint += (hint.empty() ? "; the keys here are " : ", ") + name;
    }
    fail("unknown key {}{}", quote(key), hint);
  }
}

std::string describe(const Facts& value) {
  if (value.is_text()) return "the text " + quote(value.text());
  if (value.is_list() || value.is_object()) return value.is_list() ? "a list" : "an object";
  return compact_json(value);
}

std::vector<Index> read_indices(const Facts& list, const std::string& key, const Names& names) {
  if (!list.is_list()) fail("'{}' has {} where a list is needed", key, describe(list));
  std::vector<Index> indices;
  for (const Facts& item : list.items()) {
    if (item.is_text()) {
      indices.push_back(find_name(item.text(), key, names));
      continue;
    }
    const double number = item.is_number() ? item.number() : -1;
    if (number < 0 || number != std::floor(number) || number >= most_entries) {
      fail("'{}' has {} where an entry's number, from 0, is needed", key, describe(item));
    }
    indices.push_back(static_cast<Index>(number));
  }
  return indices;
}

ValueReader::ValueReader(std::filesystem::path folder, ReadOptions options, ProblemFile& file)
    : folder_(std::move(folder)), options_(std::move(options)), file_(file) {
  options_.format.reset();  // One format would not suit all of a problem's files.
}

Grid ValueReader::table(const Facts& value, const std::string& key) {
  const std::filesystem::path path = locate(value, key);
  Grid grid = naming_key(key, [&] { return read_grid(path, options_); });
  take_note(grid.warnings, grid.values.size());
  return grid;
}

sets::Numbers ValueReader::numbers(const Facts& value, const std::string& key) {
  if (!value.is_text() || infinity_of(value)) return read_inline(value, key);
  Grid grid = table(value, key);
  check_order(grid.row_names, grid.source);
  check_order(grid.column_names, grid.source);
  return {{grid.rows, grid.columns}, std::move(grid.values)};
}

sets::Numbers ValueReader::per_entry(const Facts& value, const std::string& key, const Entries& entries,
                                     double absent) {
  if (value.is_object()) {
    take_note({}, entries.shape.size());
    sets::Numbers numbers{entries.shape, std::vector(entries.shape.size(), absent)};
    for (const auto& [entry, number] : read_by_name(value, key, entries)) numbers.values[entry] = number;
    return numbers;
  }
  if (!value.is_text() || infinity_of(value)) return read_inline(value, key);
  Grid grid = table(value, key);
  const ProblemSpec& problem = file_.problem;
  if (grid.rows == 1) {
    rearrange(grid, {}, order_of(entries.names.list, grid.column_names, grid.source));
  } else if (grid.columns == 1) {
    rearrange(grid, order_of(entries.names.list, grid.row_names, grid.source), {});
  } else if (Shape{grid.rows, grid.columns} == problem.shape) {
    const std::optional<Order> rows = order_of(problem.row_names, grid.row_names, grid.source);
    const std::optional<Order> columns = order_of(problem.column_names, grid.column_names, grid.source);
    // Where only one side has names, nothing says whether the other follows it.
    if (rows && columns) rearrange(grid, rows, columns);
    check_order(grid.row_names, grid.source);
    check_order(grid.column_names, grid.source);
  }
  return {{grid.rows, grid.columns}, std::move(grid.values)};
}

std::vector<std::string> ValueReader::names(const Facts& value) {
  if (value.is_text()) {
    Grid grid = table(value, "names");
    std::vector<std::string>& names =
        grid.columns == 1 && !grid.row_names.empty() ? grid.row_names : grid.column_names;
    if (names.empty()) fail("'names': {} has no header", grid.source);
    return std::move(names);
  }
  if (!value.is_list() || value.empty() || !std::ranges::all_of(value.items(), &Facts::is_text)) {
    fail("'names' must be a list of texts, or the path of a table with a header");
  }
  return value.texts();
}

Matrix ValueReader::matrix_file(const Facts& value, const std::string& key, const Entries& entries) {
  const std::filesystem::path path = locate(value, key);
  MatrixFile read = naming_key(key, [&] { return read_matrix(path, options_); });
  take_note(read.warnings, std::visit([](const auto& stored) { return stored.values.size(); }, read.matrix));
  auto* dense = std::get_if<DenseMatrix>(&read.matrix);
  if (dense == nullptr) return std::move(read.matrix);
  const std::optional<Order> columns = order_of(entries.names.list, read.column_names, source_name(path));
  std::optional<Order> rows;
  if (key == "quadratic" && dense->rows == dense->columns) {
    const std::span<const std::string> wanted = columns ? entries.names.list : read.column_names;
    rows = read.row_names.empty() ? columns : order_of(wanted, read.row_names, source_name(path));
    if (!rows) rows = columns;
  }
  if (!columns) check_order(read.column_names, source_name(path));
  if (rows || columns) return picked(*dense, rows.value_or(Order()), columns.value_or(Order()));
  return std::move(read.matrix);
}

std::shared_ptr<const Matrix> ValueReader::matrix(const Facts& value, const std::string& key,
                                                  const Entries& entries) {
  if (value.is_text()) return std::make_shared<const Matrix>(matrix_file(value, key, entries));
  const std::size_t columns = entries.shape.size();
  if (value.is_object() || (value.is_list() && std::ranges::any_of(value.items(), &Facts::is_object))) {
    take_note({}, columns);
    return std::make_shared<const Matrix>(
        read_sparse_rows(value.is_object() ? std::span(&value, 1) : std::span(value.items()), key, entries));
  }
  sets::Numbers given = read_inline(value, key);
  if (!value.is_list()) {  // One row, with this number for every entry.
    take_note({}, columns);
    given = {{1, columns}, std::vector(columns, given.values[0])};
  } else if (columns > 1 && !value.empty() && !value.at(0).is_list()) {
    given.shape = {1, given.values.size()};
  }
  const auto [height, width] = given.shape;
  DenseMatrix dense{height, width, Buffer<double>(given.values.size())};
  for (std::size_t i = 0; i < height; ++i) {
    for (std::size_t j = 0; j < width; ++j) dense.values[j * height + i] = given.values[i * width + j];
  }
  return std::make_shared<const Matrix>(std::move(dense));
}

std::filesystem::path ValueReader::locate(const Facts& value, const std::string& key) {
  const auto& name = value.text();
  if (name.empty() || name == "-" || name.find('\0') != std::string::npos) {
    fail("'{}' has {}, which is not a file's path", key, describe(value));
  }
  return file_.data_files.emplace_back(folder_ / name);
}

void ValueReader::take_note(const std::vector<std::string>& warnings, std::size_t count) {
  std::ranges::copy(warnings, std::back_inserter(file_.problem.warnings));
  total_ += count;
  if (total_ > most_numbers) fail("the sets hold more than {} numbers, which is the limit", most_numbers);
}

/// These numbers are matched by position, so names that say otherwise are a mistake.
void ValueReader::check_order(const std::vector<std::string>& names, const std::string& source) const {
  const auto sorted = [](std::vector<std::string> list) {
    std::ranges::sort(list);
    return list;
  };
  const ProblemSpec& problem = file_.problem;
  const auto lists = {&problem.entry_names, &problem.row_names, &problem.column_names};
  if (std::ranges::any_of(lists, [&](const auto* known) { return *known == names; })) return;
  for (const auto* known : lists) {
    if (known->size() == names.size() && sorted(*known) == sorted(names)) {
      fail("{} has the names of the problem in another order", source);
    }
  }
}

}  // namespace foursplit::detail::feasibility
