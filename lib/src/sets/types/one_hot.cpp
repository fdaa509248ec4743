#include <algorithm>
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
