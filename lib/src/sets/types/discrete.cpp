#include <algorithm>
#include <cmath>

#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// Rounds each entry on its own.
template <class Round>
class Rounding final : public ProjectorOf<Rounding<Round>, Geometry::discrete> {
 public:
  Rounding(Domain domain, Round round) : domain_(std::move(domain)), round_(std::move(round)) {}

  void project(In point, Out nearest) override {
    std::ranges::transform(point, nearest.begin(), std::ref(round_));
  }

  std::optional<Description> describe(std::size_t size) const override {
    return Description{std::vector(size, domain_)};
  }

 private:
  Domain domain_;
  Round round_;
};

AnyProjector make_binary(const Arguments& /*arguments*/) {
  return Rounding({.lower = 0, .upper = 1, .whole = true},
                  [](double value) { return value > 0.5 ? 1.0 : 0.0; });
}

AnyProjector make_integer(const Arguments& /*arguments*/) {
  // Adding zero turns −0 into 0.
  return Rounding({.whole = true}, [](double value) { return std::rint(value) + 0.0; });
}

AnyProjector make_finite(const Arguments& arguments) {
  std::vector<double> values = arguments.list("values");
  std::ranges::sort(values);
  const Domain domain{.values = std::make_shared<const std::vector<double>>(values)};
  return Rounding(domain, [values = std::move(values)](double value) {
    const auto above = std::ranges::lower_bound(values, value);
    if (above == values.begin()) return *above;
    return above == values.end() || value - above[-1] <= *above - value ? above[-1] : *above;
  });
}

}  // namespace

SetType binary_type() { return {{}, make_binary}; }
SetType integer_type() { return {{}, make_integer}; }
SetType finite_type() { return {{"values"}, make_finite}; }

}  // namespace foursplit::detail::sets
