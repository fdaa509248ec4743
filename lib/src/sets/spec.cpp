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

Shape Selection::shape_within(Shape whole) const {
  if (entries) return {entries->size(), 1};
  return {rows ? rows->size() : whole.rows, columns ? columns->size() : whole.columns};
}

std::vector<Index> Selection::entries_within(Shape whole) const {
  if (is_whole()) return {};
  if (entries) return checked(entries, whole.size(), "entry");
  const std::vector<Index> chosen_columns = checked(columns, whole.columns, "column");
  std::vector<Index> cells;
  for (const Index row : checked(rows, whole.rows, "row")) {
    for (const Index column : chosen_columns) cells.push_back(row * whole.columns + column);
  }
  return cells;
}

PlacedSet place(const SetSpec& spec, Shape shape) {
  if (shape.size() == 0) fail("the point has no entries");
  std::vector<Index> entries = spec.on.entries_within(shape);
  const Shape seen = spec.on.shape_within(shape);
  AnyProjector projector =
      spec.custom ? spec.custom(seen) : set_type(spec.type).make(Arguments(spec, seen, shape, entries));
  return {std::move(projector), std::move(entries)};
}

}  // namespace foursplit::detail::sets
