#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "sets/arguments.hpp"
#include "sets/types/box.hpp"

namespace foursplit::detail::sets {
namespace {

class ZeroOrBetween final : public ProjectorOf<ZeroOrBetween, Geometry::discrete> {
 public:
  explicit ZeroOrBetween(std::vector<Bounds> ranges)
      : ranges_(std::make_shared<const std::vector<Bounds>>(std::move(ranges))) {}

  void project(In point, Out nearest) override {
    for (std::size_t i = 0; i < point.size(); ++i) {
      const double held = std::clamp(point[i], (*ranges_)[i].lower, (*ranges_)[i].upper);
      nearest[i] = std::abs(point[i] - held) < std::abs(point[i]) ? held : 0;
    }
  }

  std::optional<Description> describe(std::size_t /*size*/) const override {
    Description description;
    for (const auto& [lower, upper] : *ranges_) description.domains.push_back({lower, upper, true});
    return description;
  }

 private:
  std::shared_ptr<const std::vector<Bounds>> ranges_;
};

AnyProjector make_zero_or_between(const Arguments& arguments) {
  if (!arguments.has("lower") && !arguments.has("upper")) fail("'lower' or 'upper' is needed");
  return ZeroOrBetween(entry_ranges(arguments));
}

}  // namespace

SetType zero_or_between_type() { return {{"lower", "upper"}, make_zero_or_between}; }

}  // namespace foursplit::detail::sets
