#include "feasibility/problem/problem.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::feasibility {
namespace {

struct Tally {
  std::size_t sets = 0;
  std::size_t entries = 0;
};

void count(const sets::SetSpec& spec, Shape shape, std::size_t depth, Tally& tally) {
  if (depth > deepest_union) fail("unions are nested more than {} deep, which is the limit", deepest_union);
  shape = spec.on.shape_within(shape);
  tally.entries += shape.size();
  if (++tally.sets > most_sets) fail("there are more than {} sets, which is the limit", most_sets);
  if (tally.entries > most_constrained_entries) {
    fail("the sets constrain more than {} entries in all, which is the limit", most_constrained_entries);
  }
  for (const sets::SetSpec& member : spec.members) count(member, shape, depth + 1, tally);
}

Member prepare_one(const NamedSet& set, Shape shape) {
  try {
    if (set.weight && !(*set.weight > 0 && *set.weight <= sets::largest_number)) {
      fail("'weight' must be a positive number, not {}", *set.weight);
    }
    return {sets::place(set.spec, shape), set.weight};
  } catch (const Error& error) {
    fail("set {}: {}", quote(set.name), error.what());
  }
}

}  // namespace

In Member::part_of(In point, Vector& scratch) const {
  if (entries.empty()) return point;
  scratch.resize(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) scratch[i] = point[entries[i]];
  return scratch;
}

void Member::write(In part, Out point) const {
  if (entries.empty()) std::ranges::copy(part, point.begin());
  for (std::size_t i = 0; i < entries.size(); ++i) point[entries[i]] = part[i];
}

void check_shape(Shape shape) {
  if (shape.rows == 0 || shape.columns == 0) fail("'shape' has no entries");
  if (shape.rows > most_entries / shape.columns) {
    fail("'shape' is {} × {}; the limit is {} entries", shape.rows, shape.columns, most_entries);
  }
}

void take_names(const std::vector<std::string>& names, ProblemSpec& problem) {
  std::set<std::string_view> seen;
  for (const std::string& name : names) {
    if (name.empty()) fail("'names' has an empty name");
    if (!seen.insert(name).second) fail("'names' has {} twice", quote(name));
  }
  const Shape shape = problem.shape;
  if (names.size() == shape.size()) {
    problem.entry_names = names;
  } else if (names.size() == shape.rows && shape.rows == shape.columns) {
    problem.row_names = problem.column_names = names;
  } else {
    fail("'names' has {} names, but the shape is {} × {}", names.size(), shape.rows, shape.columns);
  }
}

void name_sets(std::vector<NamedSet>& named) {
  std::set<std::string> taken;
  for (const NamedSet& set : named) {
    if (!set.name.empty() && !taken.insert(set.name).second)
      fail("two sets have the 'name' {}", quote(set.name));
  }
  std::map<std::string, std::size_t> counts;
  for (NamedSet& set : named) {
    const std::string type = set.spec.type.empty() ? "set" : set.spec.type;
    while (set.name.empty()) {
      const std::size_t number = ++counts[type];
      std::string name = number == 1 ? type : fmt::format("{} {}", type, number);
      if (taken.insert(name).second) set.name = std::move(name);
    }
  }
}

std::vector<Member> prepare(const ProblemSpec& problem) {
  try {
    check_shape(problem.shape);
    if (problem.sets.empty()) fail("'sets' needs at least one set");
    Tally tally;
    for (const NamedSet& set : problem.sets) count(set.spec, problem.shape, 0, tally);
    std::vector<Member> members;
    members.reserve(problem.sets.size());
    for (const NamedSet& set : problem.sets) members.push_back(prepare_one(set, problem.shape));
    return members;
  } catch (const Error& error) {
    if (problem.source.empty()) throw;
    fail("{}: {}", problem.source, error.what());
  }
}

std::shared_ptr<const Cost> prepare_cost(const ProblemSpec& problem) {
  try {
    return problem.cost.empty() ? nullptr : std::make_shared<const Cost>(problem.cost, problem.shape);
  } catch (const Error& error) {
    fail("{}{}'minimize': {}", problem.source, problem.source.empty() ? "" : ": ", error.what());
  }
}

bool holds_symmetric_matrices(std::string_view type) {
  return type == "psd" || type == "symmetric" || type == "factor";
}

bool asks_for_symmetry(const ProblemSpec& problem) {
  return std::ranges::any_of(problem.sets, [](const NamedSet& set) {
    return set.spec.on.is_whole() && holds_symmetric_matrices(set.spec.type);
  });
}

void check_weights(Out weights) {
  for (double& weight : weights) {
    if (std::isnan(weight)) weight = 1;
    if (weight < 0 || weight > sets::largest_number)
      fail("a weight is {}, but must be from 0 to {}", weight, sets::largest_number);
  }
}

void check_point(In point) {
  for (const double value : point) {
    if (std::abs(value) > sets::largest_number) {
      fail("the point has the number {}; the limit is ±{}", value, sets::largest_number);
    }
  }
}

}  // namespace foursplit::detail::feasibility
