#include <algorithm>
#include <limits>

#include "core/fail.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

class Union final : public ProjectorOf<Union, Geometry::nonconvex> {
 public:
  explicit Union(std::vector<AnyProjector> members) : members_(std::move(members)) {}

  Geometry geometry() const override {
    return members_.size() == 1 && is_convex(members_[0]->geometry()) ? Geometry::convex
                                                                      : Geometry::nonconvex;
  }

  void project(In point, Out nearest) override {
    members_[0]->project(point, nearest);
    double least = squared_distance(point, nearest);
    candidate_.resize(point.size());
    for (AnyProjector& member : std::span(members_).subspan(1)) {
      member->project(point, candidate_);
      const double squares = squared_distance(point, candidate_);
      if (squares < least) {
        least = squares;
        std::ranges::copy(candidate_, nearest.begin());
      }
    }
  }

  double distance(In point) override {
    double least = std::numeric_limits<double>::infinity();
    for (AnyProjector& member : members_) least = std::min(least, member->distance(point));
    return least;
  }

  double cost(std::size_t size) const override {
    double total = 0;
    for (const AnyProjector& member : members_) total += member->cost(size);
    return total;
  }

 private:
  std::vector<AnyProjector> members_;
  Vector candidate_;
};

AnyProjector make_union(const Arguments& arguments) {
  std::vector<AnyProjector> members;
  for (const SetSpec& member : arguments.spec().members) {
    try {
      members.push_back(on_whole_point(place(member, arguments.shape())));
    } catch (const Error& error) {
      fail("member {} of 'sets': {}", members.size() + 1, error.what());
    }
  }
  if (members.empty()) fail("'sets' needs at least one set");
  return Union(std::move(members));
}

}  // namespace

SetType union_type() { return {{"sets"}, make_union}; }

}  // namespace foursplit::detail::sets
