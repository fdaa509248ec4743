#include "sets/projector.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail::sets {
namespace {

class Restricted final : public ProjectorOf<Restricted, Geometry::nonconvex> {
 public:
  explicit Restricted(PlacedSet set)
      : set_(std::move(set)), part_(set_.entries.size(), 0.0), nearest_part_(part_) {}

  Geometry geometry() const override { return set_.projector->geometry(); }

  void project(In point, Out nearest) override {
    set_.projector->project(gather(point), nearest_part_);
    std::ranges::copy(point, nearest.begin());
    for (std::size_t i = 0; i < part_.size(); ++i) nearest[set_.entries[i]] = nearest_part_[i];
  }

  double distance(In point) override { return set_.projector->distance(gather(point)); }
  std::optional<double> distance_bound(In point) override {
    return set_.projector->distance_bound(gather(point));
  }
  double cost(std::size_t size) const override {
    return static_cast<double>(size) / 4 + set_.projector->cost(part_.size());
  }

 private:
  In gather(In point) {
    for (std::size_t i = 0; i < part_.size(); ++i) part_[i] = point[set_.entries[i]];
    return part_;
  }

  PlacedSet set_;
  Vector part_;
  Vector nearest_part_;
};

}  // namespace

double Projector::distance(In point) {
  nearest_.resize(point.size());
  project(point, nearest_);
  return std::sqrt(squared_distance(point, nearest_));
}

std::optional<Image> Projector::image() const { return std::nullopt; }

std::optional<Reduction> Projector::reduce(In /*fixed*/) const { return std::nullopt; }

AnyProjector on_whole_point(PlacedSet set) {
  if (set.entries.empty()) return std::move(set.projector);
  return Restricted(std::move(set));
}

}  // namespace foursplit::detail::sets
