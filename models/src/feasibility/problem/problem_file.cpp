#include "feasibility/problem/problem_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "feasibility/problem/json_values.hpp"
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

void take_near(const Grid& near, bool has_shape, ProblemSpec& problem) {
  const bool is_flat = near.rows == 1 || near.columns == 1;
  const Shape given{near.rows, near.columns};
  if (!has_shape) problem.shape = is_flat ? Shape{given.size(), 1} : given;
  if (!sets::fits(given, problem.shape)) {
    fail("'shape' is {} × {}, but {} is {} × {}", problem.shape.rows, problem.shape.columns, near.source,
         near.rows, near.columns);
  }
  problem.near = near.values;
  if (is_flat) problem.entry_names = near.rows == 1 ? near.column_names : near.row_names;
  if (given == problem.shape) {
    problem.row_names = near.row_names;
    problem.column_names = near.column_names;
  }
  std::ranges::copy(near.warnings, std::back_inserter(problem.warnings));
}

std::string read_word(const Facts& set, const char* key) {
  const Facts& value = set.at(key);
  if (!value.is_text()) fail("'{}' must be text, not {}", key, describe(value));
  return value.text();
}

class SetReader {
 public:
  SetReader(const ProblemSpec& problem, ValueReader values) : problem_(problem), values_(std::move(values)) {}

  std::vector<NamedSet> read_list(const Facts& list, Shape shape, std::size_t depth) {
    if (!list.is_list()) fail("'sets' must be a list, not {}", describe(list));
    if (depth > deepest_union) fail("unions are nested more than {} deep, which is the limit", deepest_union);
    count_ += list.size();
    if (count_ > most_sets) fail("there are more than {} sets, which is the limit", most_sets);
    std::vector<NamedSet> named(list.size());
    for (std::size_t i = 0; i < list.size(); ++i) {
      try {
        read_set(list.at(i), shape, depth, named[i]);
      } catch (const Error& error) {
        const std::string label =
            named[i].name.empty() ? fmt::format("number {}", i + 1) : quote(named[i].name);
        const std::string& type = named[i].spec.type;
        fail("set {}{}: {}", label, named[i].name.empty() && !type.empty() ? " (" + type + ")" : "",
             error.what());
      }
    }
    return named;
  }

 private:
  void read_set(const Facts& set, Shape shape, std::size_t depth, NamedSet& named) {
    if (!set.is_object()) fail("it must be an object with a 'type', not {}", describe(set));
    if (set.contains("name")) named.name = read_word(set, "name");
    std::vector<std::string> keys = {"type", "name", "weight", "on"};
    if (!set.contains("type")) {
      for (const auto& [key, value] : set.members()) {
        if (!suggest(key, std::span(keys).first(1)).empty()) check_keys({{key, nullptr}}, keys);
      }
      fail("'type' is missing");
    }
    sets::SetSpec& spec = named.spec;
    const std::vector<std::string>& own_keys = sets::set_type(read_word(set, "type")).keys;
    spec.type = read_word(set, "type");
    keys.insert(keys.end(), own_keys.begin(), own_keys.end());
    check_keys(set, keys);

    if (set.contains("weight")) {
      if (depth > 0) fail("'weight' belongs to the union, not to its members");
      if (!set.at("weight").is_number())
        fail("'weight' must be a number, not {}", describe(set.at("weight")));
      named.weight = set.at("weight").number();
    }
    if (set.contains("on")) spec.on = read_selection(set.at("on"), shape);
    const Shape seen = spec.on.shape_within(shape);
    if (seen.size() > shape.size()) fail("'on' selects more entries than there are");
    for (const std::string& key : own_keys) {
      if (set.contains(key) && !set.at(key).is_null()) read_key(key, set.at(key), seen, depth, spec);
    }
    if (spec.type == "fixed" && !set.contains("values")) spec.numbers["values"] = near_values(spec.on, shape);
  }

  void read_key(const std::string& key, const Facts& value, Shape seen, std::size_t depth,
                sets::SetSpec& spec) {
    if (key == "matrix") {
      spec.matrix = values_.matrix(value, seen.size());
    } else if (key == "groups") {
      spec.groups = read_groups(value, spec.on.is_whole() && seen == problem_.shape);
    } else if (key == "sets") {
      for (NamedSet& member : read_list(value, seen, depth + 1))
        spec.members.push_back(std::move(member.spec));
    } else {
      spec.numbers[key] = values_.numbers(value, key);
    }
  }

  std::vector<std::vector<Index>> read_groups(const Facts& value, bool sees_all) {
    std::vector<std::vector<Index>> groups;
    if (value.is_text()) {  // A table with a group on each line.
      const sets::Numbers table = values_.numbers(value, "groups");
      for (std::size_t row = 0; row < table.shape.rows; ++row) {
        Facts line = Facts::list();
        for (const double cell : In(table.values).subspan(row * table.shape.columns, table.shape.columns)) {
          if (!std::isnan(cell)) line.push_back(cell);
        }
        groups.push_back(read_indices(line, "groups", no_names_));
      }
      return groups;
    }
    if (!value.is_list()) fail("'groups' must be a list of lists, not {}", describe(value));
    for (const Facts& group : value.items())
      groups.push_back(read_indices(group, "groups", sees_all ? entry_names_ : no_names_));
    return groups;
  }

  sets::Selection read_selection(const Facts& on, Shape shape) const {
    const bool sees_all = shape == problem_.shape;
    const auto& entry_names = sees_all ? entry_names_ : no_names_;
    if (!on.is_object()) return {.entries = read_indices(on, "on", entry_names)};
    check_keys(on, {"rows", "columns"});
    // A vector may be written either way round, so its rows and its columns are both its entries.
    if (shape.columns == 1 && on.size() == 1)
      return {.entries = read_indices(on.members().front().second, "on", entry_names)};
    const auto read_side = [&](const char* side, const auto& own,
                               const auto& other) -> std::optional<std::vector<Index>> {
      if (!on.contains(side)) return std::nullopt;
      const bool borrows = own.list.empty() && shape.rows == shape.columns;
      return read_indices(on.at(side), "on", !sees_all ? no_names_ : borrows ? other : own);
    };
    return {.rows = read_side("rows", row_names_, column_names_),
            .columns = read_side("columns", column_names_, row_names_)};
  }

  sets::Numbers near_values(const sets::Selection& on, Shape shape) {
    if (problem_.near.empty() || shape != problem_.shape)
      fail("'values' is missing, and there is no `near` to take them from");
    if (on.is_whole()) return counted({shape, problem_.near});
    sets::Numbers numbers{.shape = on.shape_within(shape)};
    for (const Index entry : on.entries_within(shape)) numbers.values.push_back(problem_.near[entry]);
    return counted(std::move(numbers));
  }

  sets::Numbers counted(sets::Numbers numbers) {
    values_.take_note({}, numbers.values.size());
    return numbers;
  }

  const ProblemSpec& problem_;
  const Names entry_names_{problem_.entry_names}, row_names_{problem_.row_names},
      column_names_{problem_.column_names}, no_names_{};
  ValueReader values_;
  std::size_t count_ = 0;
};

}  // namespace

ProblemFile read_problem(const std::filesystem::path& path, const std::filesystem::path& near,
                         const ReadOptions& options) {
  ProblemFile file;
  ProblemSpec& problem = file.problem;
  problem.source = source_name(path);
  const std::string text = read_text(path);
  const Facts document = parse_json(text, problem.source);
  check_no_key_repeats(text, problem.source);
  if (!near.empty()) file.near = read_grid(near, options);
  try {
    if (!document.is_object())
      fail("a problem is an object with 'shape' and 'sets', not {}", describe(document));
    check_keys(document, {"shape", "sets"});
    if (!document.contains("sets")) fail("'sets' is missing");
    if (!document.contains("shape") && !file.near)
      fail("'shape' is missing, and there is no `near` to take it from");
    if (document.contains("shape")) check_shape(problem.shape = read_shape(document.at("shape")));
    if (file.near) take_near(*file.near, document.contains("shape"), problem);
    check_shape(problem.shape);
    SetReader reader(problem, ValueReader(path.parent_path(), options, file));
    problem.sets = reader.read_list(document.at("sets"), problem.shape, 0);
    name_sets(problem.sets);
  } catch (const Error& error) {
    fail("{}: {}", problem.source, error.what());
  }
  return file;
}

}  // namespace foursplit::detail::feasibility
