#include "feasibility/problem/problem_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "feasibility/problem/json_values.hpp"
#include "feasibility/problem/set_reader.hpp"
#include "feasibility/problem/tables.hpp"
#include "input/options.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail::feasibility {
namespace {

std::string read_text(const std::filesystem::path& path) {
  TextSource source(ByteSource(path, {}), {});
  std::string text;
  for (Chunk chunk; source.next(chunk); text += chunk.text) {
    if (text.size() + chunk.text.size() > most_problem_bytes) {
      fail("{}: larger than the limit of {} MB; put the numbers in files of their own", source.name(),
           most_problem_bytes >> 20U);
    }
  }
  return text;
}

/// The parser keeps the last of two equal keys, which would drop a constraint in silence.
void check_no_key_repeats(std::string_view text, const std::string& source) {
  std::vector<std::set<std::string_view>> open_objects;
  std::string_view last_string;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') {
      const std::size_t start = ++at;
      while (text[at] != '"') at += text[at] == '\\' ? 2 : 1;
      last_string = text.substr(start, at - start);
    } else if (text[at] == '{') {
      open_objects.emplace_back();
    } else if (text[at] == '}') {
      open_objects.pop_back();
    } else if (text[at] == ':' && !open_objects.back().insert(last_string).second) {
      fail("{}, line {}: the key {} is given twice", source, 1 + std::ranges::count(text.substr(0, at), '\n'),
           quote(last_string));
    }
  }
}

Shape read_shape(const Facts& value) {
  const Facts sizes = value.is_number() ? Facts::list({value}) : value;
  const auto is_size = [](const Facts& size) {
    return size.is_number() && size.number() >= 1 && size.number() == std::floor(size.number());
  };
  if (!sizes.is_list() || sizes.empty() || sizes.size() > 2 || !std::ranges::all_of(sizes.items(), is_size)) {
    fail("'shape' must be [n] or [rows, columns], in whole numbers from 1");
  }
  const auto size = [&](std::size_t i) {
    return static_cast<std::size_t>(std::min(sizes.at(i).number(), 1e18));
  };
  return {size(0), sizes.size() == 2 ? size(1) : 1};
}

/// In a symmetric problem, rows that have the columns' names in another order are put in theirs.
void match_rows_to_columns(const Facts& sets, Grid& table) {
  if (!sets.is_list() || table.rows != table.columns) return;
  const bool is_symmetric = std::ranges::any_of(sets.items(), [](const Facts& set) {
    return set.is_object() && set.get("type").is_text() && holds_symmetric_matrices(set.at("type").text());
  });
  if (is_symmetric) rearrange(table, find_names(table.column_names, table.row_names), {});
}

void read_shape_and_names(const Facts& object, ValueReader& values, ProblemFile& file) {
  ProblemSpec& problem = file.problem;
  const std::vector<std::string> names =
      object.contains("names") ? values.names(object.at("names")) : std::vector<std::string>();
  const bool is_flat = file.near && (file.near->rows == 1 || file.near->columns == 1);
  if (object.contains("shape")) {
    problem.shape = read_shape(object.at("shape"));
  } else if (file.near && !is_flat) {
    problem.shape = {file.near->rows, file.near->columns};
  } else if (file.near || !names.empty()) {
    problem.shape = {names.empty() ? file.near->values.size() : names.size(), 1};
  } else {
    fail("'shape' is missing, and there are no 'names' and no `near` to take it from");
  }
  check_shape(problem.shape);
  file.has_own_names = !names.empty();
  if (file.has_own_names) return take_names(names, problem);
  if (!file.near) return;
  const Grid& near = *file.near;
  if (is_flat) problem.entry_names = near.rows == 1 ? near.column_names : near.row_names;
  if (Shape{near.rows, near.columns} != problem.shape) return;
  problem.row_names = near.row_names;
  problem.column_names = near.column_names;
}

std::vector<sets::SetSpec> read_cost(const Facts& cost, const ProblemSpec& problem, ValueReader& values) try {
  if (!cost.is_object())
    fail("it must be an object with 'linear', 'quadratic' or 'least_squares', not {}", describe(cost));
  check_keys(cost, {"linear", "quadratic", "least_squares"});
  if (cost.empty()) fail("it needs 'linear', 'quadratic' or 'least_squares'");
  const Names names{problem.entry_names};
  const Entries entries{problem.shape, names};
  std::vector<sets::SetSpec> terms;
  if (cost.contains("linear"))
    terms.push_back({"linear", {{"linear", values.per_entry(cost.at("linear"), "linear", entries, 0)}}});
  if (cost.contains("quadratic"))
    terms.push_back({"quadratic", {}, values.matrix(cost.at("quadratic"), "quadratic", entries)});
  if (!cost.contains("least_squares")) return terms;
  const Facts& squares = cost.at("least_squares");
  if (!squares.is_object())
    fail("'least_squares' must be an object with 'matrix' and 'rhs', not {}", describe(squares));
  check_keys(squares, {"matrix", "rhs"});
  if (squares.size() < 2) fail("'least_squares' needs both 'matrix' and 'rhs'");
  terms.push_back({"least_squares",
                   {{"rhs", values.numbers(squares.at("rhs"), "rhs")}},
                   values.matrix(squares.at("matrix"), "matrix", entries)});
  return terms;
} catch (const Error& error) {
  fail("'minimize': {}", error.what());
}

}  // namespace

ProblemFile state_problem(const Document& document, std::optional<Grid> near,
                          const std::optional<Grid>& weights, const ReadOptions& options) {
  ProblemFile file{.near = std::move(near)};
  ProblemSpec& problem = file.problem;
  problem.source = document.source;
  const Facts& object = document.object;
  try {
    if (!object.is_object()) fail("a problem is an object with 'shape' and 'sets', not {}", describe(object));
    check_keys(object, {"shape", "names", "minimize", "sets"});
    if (!object.contains("sets")) fail("'sets' is missing");
    ValueReader values(document.folder, options, file);
    if (file.near) match_rows_to_columns(object.at("sets"), *file.near);
    read_shape_and_names(object, values, file);
    if (file.near) {
      problem.near = as_point(problem, *file.near);
      problem.near_source = file.near->source;
      values.take_note(file.near->warnings, 0);
    }
    problem.sets = read_sets(object.at("sets"), problem, values);
    if (object.contains("minimize")) problem.cost = read_cost(object.at("minimize"), problem, values);
  } catch (const Error& error) {
    fail("{}: {}", problem.source, error.what());
  }
  try {
    check_point(problem.near);
  } catch (const Error& error) {
    fail("{}: {}", problem.near_source, error.what());
  }
  if (weights) problem.near_weights = as_weights(problem, *weights);
  return file;
}

ProblemFile read_problem(const std::filesystem::path& path, const std::filesystem::path& near,
                         const ReadOptions& options, const std::filesystem::path& weights) {
  const std::string source = source_name(path);
  const std::string text = read_text(path);
  const Facts object = parse_json(text, source);
  check_no_key_repeats(text, source);
  const auto table = [&](const std::filesystem::path& file) {
    return file.empty() ? std::nullopt : std::optional(read_grid(file, options));
  };
  return state_problem({object, source, path.parent_path()}, table(near), table(weights), options);
}

}  // namespace foursplit::detail::feasibility
