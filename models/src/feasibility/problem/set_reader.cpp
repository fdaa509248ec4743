#include "feasibility/problem/set_reader.hpp"

#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::feasibility {
namespace {

std::string read_word(const Facts& set, const char* key) {
  const Facts& value = set.at(key);
  if (!value.is_text()) fail("'{}' must be text, not {}", key, describe(value));
  return value.text();
}

class SetReader {
 public:
  SetReader(const ProblemSpec& problem, ValueReader& values) : problem_(problem), values_(values) {}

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
    const std::vector<std::string> part = names_within(spec.on, shape);
    const Names part_names{part};
    const Entries entries{seen, spec.on.is_whole() && shape == problem_.shape ? entry_names_ : part_names};
    const bool has_matrix = !set.get("matrix").is_null();
    for (const std::string& key : own_keys) {
      if (!set.get(key).is_null()) read_key(key, set.at(key), entries, has_matrix, depth, spec);
    }
    if (spec.type == "fixed" && !set.contains("values")) spec.numbers["values"] = near_values(spec.on, shape);
  }

  /// Those of the entries that a list selects.
  std::vector<std::string> names_within(const sets::Selection& on, Shape shape) const {
    std::vector<std::string> names;
    if (on.is_whole() || shape != problem_.shape || problem_.entry_names.empty()) return names;
    for (const Index entry : on.entries_within(shape)) names.push_back(problem_.entry_names[entry]);
    return names;
  }

  void read_key(const std::string& key, const Facts& value, const Entries& entries, bool has_matrix,
                std::size_t depth, sets::SetSpec& spec) {
    const Shape seen = entries.shape;
    if (key == "matrix") {
      spec.matrix = values_.matrix(value, key, entries);
    } else if (key == "groups") {
      spec.groups = read_groups(value, spec.on.is_whole() && seen == problem_.shape);
    } else if (key == "sets") {
      for (NamedSet& member : read_list(value, seen, depth + 1))
        spec.members.push_back(std::move(member.spec));
    } else if (const bool is_list = spec.type == "finite" || spec.type == "diagonal";
               has_matrix || is_list || key == "radius") {
      spec.numbers[key] = values_.numbers(value, key);
    } else {
      spec.numbers[key] = values_.per_entry(value, key, entries,
                                            key == "center" ? 0 : std::numeric_limits<double>::quiet_NaN());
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
  ValueReader& values_;
  std::size_t count_ = 0;
};

}  // namespace

std::vector<NamedSet> read_sets(const Facts& list, const ProblemSpec& problem, ValueReader& values) {
  std::vector<NamedSet> named = SetReader(problem, values).read_list(list, problem.shape, 0);
  name_sets(named);
  return named;
}

}  // namespace foursplit::detail::feasibility
