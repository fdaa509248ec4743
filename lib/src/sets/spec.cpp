#include "sets/spec.hpp"

#include <algorithm>
#include <numeric>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {

#define FOURSPLIT_SET_TYPE(name) SetType name##_type();
#include "sets/types/list.inc"
#undef FOURSPLIT_SET_TYPE

namespace {

const std::map<std::string, SetType, std::less<>>& set_types() {
  static const std::map<std::string, SetType, std::less<>> types = {
#define FOURSPLIT_SET_TYPE(name) {#name, name##_type()},
#include "sets/types/list.inc"
#undef FOURSPLIT_SET_TYPE
  };
  return types;
}

/// The chosen numbers below `count`, or all of them.
std::vector<Index> checked(const std::optional<std::vector<Index>>& chosen, std::size_t count,
                           std::string_view noun) {
  if (!chosen) {
    std::vector<Index> all(count);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }
  if (chosen->empty()) fail("'on' selects no {}", noun);
  std::vector<Index> sorted = *chosen;
  std::ranges::sort(sorted);
  if (sorted.back() >= count) {
    fail("'on' has {} {}, but they are numbered from 0 to {}", noun, sorted.back(), count - 1);
  }
  const auto repeated = std::ranges::adjacent_find(sorted);
  if (repeated != sorted.end()) fail("'on' has {} {} twice", noun, *repeated);
  return *chosen;
}

}  // namespace

const SetType& set_type(std::string_view name) {
  const auto found = set_types().find(name);
  if (found != set_types().end()) return found->second;
  const std::vector<std::string> names = set_type_names();
  std::string hint = suggest(name, names);
  if (hint.empty()) {
    for (const std::string& known : names) hint += (hint.empty() ? "; the types are " : ", ") + known;
  }
  fail("unknown 'type' {}{}", quote(name), hint);
}

std::vector<std::string> set_type_names() {
  std::vector<std::string> names;
  for (const auto& [name, type] : set_types()) names.push_back(name);
  return names;
}

PlacedSet place(const SetSpec& spec, Shape shape) {
  if (shape.size() == 0) fail("the point has no entries");
  Shape seen = shape;
  std::vector<Index> entries;
  if (spec.on.entries) {
    entries = checked(spec.on.entries, shape.size(), "entry");
    seen = {entries.size(), 1};
  } else if (!spec.on.is_whole()) {
    const std::vector<Index> rows = checked(spec.on.rows, shape.rows, "row");
    const std::vector<Index> columns = checked(spec.on.columns, shape.columns, "column");
    for (const Index row : rows) {
      for (const Index column : columns) entries.push_back(row * shape.columns + column);
    }
    seen = {rows.size(), columns.size()};
  }
  AnyProjector projector =
      spec.custom ? spec.custom(seen) : set_type(spec.type).make(Arguments(spec, seen, shape, entries));
  return {std::move(projector), std::move(entries)};
}

}  // namespace foursplit::detail::sets
