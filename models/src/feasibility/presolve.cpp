#include "feasibility/presolve.hpp"

#include <optional>

namespace foursplit::detail::feasibility {
namespace {

/// A long chain of implications would otherwise cost a pass over all sets for each link.
constexpr int most_rounds = 100;

/// Replaces the member by what is left of it, and adds to `fixed`.
void apply(sets::Reduction reduction, std::optional<Member>& member, Out fixed) {
  for (const auto& [position, value] : reduction.implied) fixed[member->entry(position)] = value;
  if (!reduction.rest) return member.reset();
  for (Index& position : reduction.rest->entries) position = member->entry(position);
  member = Member{std::move(*reduction.rest)};
}

}  // namespace

Presolved presolve(const std::vector<Member>& members, const std::shared_ptr<const Pins>& pins) {
  if (pins->empty() || pins->contradict()) return {members, pins, pins->contradict()};
  std::vector<std::optional<Member>> left(members.begin(), members.end());
  std::vector<double> fixed(pins->values().begin(), pins->values().end());
  Vector part;
  int rounds = 0;
  for (bool changed = true; changed && rounds < most_rounds; rounds += changed ? 1 : 0) {
    changed = false;
    for (std::optional<Member>& member : left) {
      if (!member || member->weight) continue;
      std::optional<sets::Reduction> reduction = member->projector->reduce(member->part_of(fixed, part));
      if (!reduction) continue;
      if (reduction->is_impossible) return {members, pins, true};
      apply(std::move(*reduction), member, fixed);
      changed = true;
    }
  }
  if (rounds == 0) return {members, pins};
  Presolved reduced{{fixing(fixed)}};
  for (std::optional<Member>& member : left) {
    if (member) reduced.members.push_back(std::move(*member));
  }
  reduced.pins = std::make_shared<const Pins>(reduced.members, fixed.size());
  return reduced.pins->contradict() ? Presolved{members, pins, true} : reduced;
}

Member fixing(In values) {
  const Shape shape{values.size(), 1};
  return {sets::place({"fixed", {{"values", {shape, {values.begin(), values.end()}}}}}, shape)};
}

}  // namespace foursplit::detail::feasibility
