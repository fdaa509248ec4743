#include "feasibility/problem/json_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/matrix_file.hpp"
#include "input/options.hpp"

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
    fail("'{}' has the name {}, but there is no `near` table with such names", key, quote(name));
  fail("'{}' has the unknown name {}{}", key, quote(name), suggest(name, names.list));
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

sets::Numbers ValueReader::numbers(const Facts& value, const std::string& key) {
  if (!value.is_text() || infinity_of(value)) return read_inline(value, key);
  const std::filesystem::path path = locate(value, key);
  Grid grid = naming_key(key, [&] { return read_grid(path, options_); });
  take_note(grid.warnings, grid.values.size());
  check_order(grid.row_names, path);
  check_order(grid.column_names, path);
  return {{grid.rows, grid.columns}, std::move(grid.values)};
}

std::shared_ptr<const Matrix> ValueReader::matrix(const Facts& value, std::size_t columns) {
  if (value.is_text()) {
    const std::filesystem::path path = locate(value, "matrix");
    MatrixFile read = naming_key("matrix", [&] { return read_matrix(path, options_); });
    take_note(read.warnings,
              std::visit([](const auto& stored) { return stored.values.size(); }, read.matrix));
    check_order(read.column_names, path);
    return std::make_shared<const Matrix>(std::move(read.matrix));
  }
  sets::Numbers given = read_inline(value, "matrix");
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

/// Numbers are matched by position, so names that say otherwise are a mistake.
void ValueReader::check_order(const std::vector<std::string>& names,
                              const std::filesystem::path& path) const {
  const auto sorted = [](std::vector<std::string> list) {
    std::ranges::sort(list);
    return list;
  };
  const ProblemSpec& problem = file_.problem;
  const auto lists = {&problem.entry_names, &problem.row_names, &problem.column_names};
  if (std::ranges::any_of(lists, [&](const auto* known) { return *known == names; })) return;
  for (const auto* known : lists) {
    if (known->size() == names.size() && sorted(*known) == sorted(names)) {
      fail("{} has the names of the `near` table in another order", source_name(path));
    }
  }
}

}  // namespace foursplit::detail::feasibility
