#include "feasibility/system/presolve.hpp"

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

Presolved presolve(const std::vector<Member>& members,
                   const std::shared_ptr<const FixedAndTied>& fixed_and_tied) {
  if (fixed_and_tied->empty() || fixed_and_tied->contradict())
    return {members, fixed_and_tied, fixed_and_tied->contradict()};
  std::vector<std::optional<Member>> left(members.begin(), members.end());
  std::vector<double> fixed(fixed_and_tied->values().begin(), fixed_and_tied->values().end());
  Vector part;
  int rounds = 0;
  for (bool changed = true; changed && rounds < most_rounds; rounds += changed ? 1 : 0) {
    changed = false;
    for (std::optional<Member>& member : left) {
      if (!member || member->weight) continue;
      std::optional<sets::Reduction> reduction = member->projector->reduce(member->part_of(fixed, part));
      if (!reduction) continue;
      if (reduction->is_impossible) return {members, fixed_and_tied, true};
      apply(std::move(*reduction), member, fixed);
      changed = true;
    }
  }
  if (rounds == 0) return {members, fixed_and_tied};
  Presolved reduced{{fixing(fixed)}};
  for (std::optional<Member>& member : left) {
    if (member) reduced.members.push_back(std::move(*member));
  }
  reduced.fixed_and_tied = std::make_shared<const FixedAndTied>(reduced.members, fixed.size());
  return reduced.fixed_and_tied->contradict() ? Presolved{members, fixed_and_tied, true} : reduced;
}

Member fixing(In values) {
  const Shape shape{values.size(), 1};
  return {sets::place({"fixed", {{"values", {shape, {values.begin(), values.end()}}}}}, shape)};
}

}  // namespace foursplit::detail::feasibility
