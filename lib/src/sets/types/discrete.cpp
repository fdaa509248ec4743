#include <algorithm>
#include <cmath>

#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// Rounds each entry on its own.
template <class Round>
class Rounding final : public ProjectorOf<Rounding<Round>, Geometry::discrete> {
 public:
  explicit Rounding(Round round) : round_(std::move(round)) {}

  void project(In point, Out nearest) override {
    std::ranges::transform(point, nearest.begin(), std::ref(round_));
  }

 private:
  Round round_;
};

AnyProjector make_binary(const Arguments& /*arguments*/) {
  return Rounding([](double value) { return value > 0.5 ? 1.0 : 0.0; });
}

AnyProjector make_integer(const Arguments& /*arguments*/) {
  return Rounding([](double value) { return std::rint(value) + 0.0; });  // Adding zero turns −0 into 0.
}

AnyProjector make_finite(const Arguments& arguments) {
  std::vector<double> values = arguments.list("values");
  std::ranges::sort(values);
  return Rounding([values = std::move(values)](double value) {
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
