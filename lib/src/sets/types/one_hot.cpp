#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/fail.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

struct Groups {
  std::vector<Index> members;     ///< Group after group.
  std::vector<std::size_t> ends;  ///< Of each group among the members.
  std::vector<Index> free;        ///< The entries in no group.
};

class OneHot final : public ProjectorOf<OneHot, Geometry::discrete> {
 public:
  explicit OneHot(Groups groups) : groups_(std::make_shared<const Groups>(std::move(groups))) {}

  void project(In point, Out nearest) override {
    std::ranges::fill(nearest, 0.0);
    for (const Index entry : groups_->free) nearest[entry] = point[entry];
    const Index* members = groups_->members.data();
    std::size_t at = 0;
    for (const std::size_t end : groups_->ends) {
      Index best = members[at];
      double largest = point[best];
      for (++at; at < end; ++at) {
        // Without a branch, which would be mispredicted in most groups.
        const double value = point[members[at]];
        best ^= (best ^ members[at]) & -static_cast<Index>(value > largest);
        largest = std::max(largest, value);
      }
      nearest[best] = 1;
    }
  }

  std::optional<Description> describe(std::size_t size) const override {
    Description description{std::vector<Domain>(size), RangedRows(size)};
    for (const Index entry : groups_->members)
      description.domains[entry] = {.lower = 0, .upper = 1, .whole = true};
    std::size_t begin = 0;
    for (const std::size_t end : groups_->ends) {
      description.rows->append_sum(std::span(groups_->members).subspan(begin, end - begin), 1);
      begin = end;
    }
    return description;
  }

  /// A fixed 1 settles its group, and so does the last entry that is not a fixed 0.
  std::optional<Reduction> reduce(In fixed) const override {
    const auto is_free = [&](Index entry) { return std::isnan(fixed[entry]); };
    const auto is_odd = [&](Index entry) {
      return !is_free(entry) && fixed[entry] != 0 && fixed[entry] != 1;
    };
    const std::span<const Index> members = groups_->members;
    if (std::ranges::all_of(members, is_free) || std::ranges::any_of(members, is_odd)) return std::nullopt;
    Reduction reduction;
    Groups open;
    std::vector<Index> entries;
    std::size_t begin = 0;
    for (const std::size_t end : groups_->ends) {
      const auto group = members.subspan(begin, end - begin);
      begin = end;
      const auto ones = std::ranges::count_if(group, [&](Index entry) { return fixed[entry] == 1; });
      const auto candidates = std::ranges::count_if(group, is_free);
      if (ones > 1 || ones + candidates == 0) return Reduction{.is_impossible = true};
      if (ones == 0 && candidates > 1) {
        std::ranges::copy_if(group, std::back_inserter(entries), is_free);
        open.ends.push_back(entries.size());
        continue;
      }
      for (const Index entry : group) {
        if (is_free(entry)) reduction.implied.emplace_back(entry, ones == 0 ? 1 : 0);
      }
    }
    open.members.resize(entries.size());
    std::iota(open.members.begin(), open.members.end(), 0);
    if (!entries.empty()) reduction.rest = PlacedSet{OneHot(std::move(open)), std::move(entries)};
    return reduction;
  }

 private:
  std::shared_ptr<const Groups> groups_;
};

AnyProjector make_one_hot(const Arguments& arguments) {
  std::vector<std::vector<Index>> everything(1, std::vector<Index>(arguments.size()));
  std::iota(everything[0].begin(), everything[0].end(), 0);
  const auto& given = arguments.spec().groups ? *arguments.spec().groups : everything;
  if (given.empty()) fail("'groups' has no groups");
  Groups groups;
  std::vector<char> used(arguments.size(), 0);
  for (const std::vector<Index>& group : given) {
    if (group.empty()) fail("'groups' has an empty group");
    for (const Index entry : group) {
      if (entry >= used.size()) {
        fail("'groups' has entry {}, but the set's entries are numbered from 0 to {}", entry,
             used.size() - 1);
      }
      if (std::exchange(used[entry], 1) != 0) {
        fail("'groups' has entry {} twice; groups that overlap go in separate sets", entry);
      }
      groups.members.push_back(entry);
    }
    groups.ends.push_back(groups.members.size());
  }
  for (Index entry = 0; entry < used.size(); ++entry) {
    if (used[entry] == 0) groups.free.push_back(entry);
  }
  return OneHot(std::move(groups));
}

}  // namespace

SetType one_hot_type() { return {{"groups"}, make_one_hot}; }

}  // namespace foursplit::detail::sets
